#include "io/formats/arrays/samples.hpp"

#include <cmath>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

Index sample_number(std::string_view choice, Index samples) {
  if (choice.empty() && samples == 1) return 0;
  if (choice.empty())
    throw Error("it holds {} samples, so choose one with --animation: 0 to {}", samples, samples - 1);
  const double number = parse_number(choice).value_or(-1);
  if (number < 0 || number >= static_cast<double>(samples) || number != std::floor(number))
    throw Error("it has no sample '{}'; they are numbered from 0 to {}", excerpt(choice), samples - 1);
  return nearest_index(number);
}

}  // namespace

Array chosen_sample(Array array, std::string_view choice, const std::vector<float>& lengths) {
  const Shape shape = array.shape;
  if (array.values.empty()) throw Error("the array is empty: {}", describe(shape));
  const bool is_batch = shape.size() == 4 || (shape.size() == 3 && shape[2] > 3);
  const Index number = sample_number(choice, is_batch ? shape[0] : 1);
  if (!is_batch) return array;
  const bool has_frames_last = shape.size() == 4 && (shape[2] == 3 || shape[2] == 1);
  const float* first = array.values.data() + number * (std::ssize(array.values) / shape[0]);
  Matrix rows = has_frames_last
                    ? Matrix(Matrix::Map(first, shape[1] * shape[2], shape[3]).transpose())
                    : Matrix(Matrix::Map(first, shape[1], std::ssize(array.values) / shape[0] / shape[1]));
  if (number < std::ssize(lengths) && lengths[number] >= 1 &&
      lengths[number] < static_cast<float>(rows.rows()))
    rows.conservativeResize(nearest_index(lengths[number]), Eigen::NoChange);
  Array sample = Array::from(rows);
  if (shape.size() == 4 && shape[has_frames_last ? 2 : 3] == 3)
    sample.shape = {rows.rows(), rows.cols() / 3, 3};
  return sample;
}

}  // namespace terpsi
