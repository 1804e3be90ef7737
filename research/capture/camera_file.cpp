#include <algorithm>
#include <set>

#include "core/base/files.hpp"
#include "research/capture/camera.hpp"
#include "research/capture/json_numbers.hpp"

namespace terpsi::capture {
namespace {

using RowMajor3d = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

std::vector<double> camera_field(const Json& entry, const char* key,
                                 std::initializer_list<std::size_t> counts) {
  if (!entry.contains(key)) throw Error("it has no '{}'", key);
  auto numbers = numbers_in(entry[key]);
  if (std::ranges::count(counts, numbers.size()) == 0)
    throw Error("'{}' must have {} numbers, not {}", key, fmt::join(counts, " or "), numbers.size());
  if (!std::ranges::all_of(numbers, [](double number) { return std::abs(number) < 1e9; }))
    throw Error("'{}' has a number that is missing or too large", key);
  return numbers;
}

Point camera_point(const Json& entry, const char* key) {
  return Point(camera_field(entry, key, {3}).data());
}

std::array<int, 2> picture_size(const Json& entry) {
  const auto size = camera_field(entry, "size", {2});
  if (size[0] < 1 || size[1] < 1) throw Error("'size' must be the picture's width and height in pixels");
  return {static_cast<int>(size[0]), static_cast<int>(size[1])};
}

Eigen::Matrix3d rotation_from(const std::vector<double>& numbers) {
  if (numbers.size() == 3) {
    const Point vector(numbers.data());
    return Eigen::AngleAxisd(vector.norm(), vector.normalized()).toRotationMatrix();
  }
  const Eigen::Matrix3d matrix = RowMajor3d(numbers.data());
  if (!matrix.isUnitary(0.05) || matrix.determinant() < 0) throw Error("'rotation' is not a rotation");
  return Eigen::Quaterniond(matrix).normalized().toRotationMatrix();
}

Camera calibrated_camera(const Json& entry) {
  Camera camera;
  camera.matrix = RowMajor3d(camera_field(entry, "matrix", {9}).data());
  if (camera.matrix.diagonal().head<2>().minCoeff() < 1 ||
      !camera.matrix.row(2).isApprox(Point::UnitZ().transpose()))
    throw Error("'matrix' must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]], in pixels");
  camera.size = picture_size(entry);
  camera.rotation = rotation_from(camera_field(entry, "rotation", {3, 9}));
  camera.translation = camera_point(entry, "translation");
  return camera;
}

Camera measured_camera(const Json& entry) {
  const Point position = camera_point(entry, "position");
  const Point target = camera_point(entry, "look_at");
  const double field_of_view = camera_field(entry, "field_of_view", {1})[0];
  return aimed_camera(position, target, field_of_view, picture_size(entry));
}

Camera camera_from(const Json& entry) {
  if (!entry.is_object()) throw Error("it must be an object, between braces");
  if (entry.contains("fisheye") && entry["fisheye"] == true) throw Error("fisheye lenses are not supported");
  const bool is_measured =
      !entry.contains("matrix") && (entry.contains("position") || entry.contains("look_at"));
  Camera camera = is_measured ? measured_camera(entry) : calibrated_camera(entry);
  if (entry.contains("distortions"))
    std::ranges::copy(camera_field(entry, "distortions", {0, 1, 2, 4, 5, 8}), camera.distortions.begin());
  return camera;
}

std::string camera_name(const Json& entry, std::size_t number) {
  const Json given = entry.contains("name") ? entry["name"] : Json();
  const std::string name = given.is_string() ? composed(trim(given.get<std::string>())) : given.dump();
  return given.is_null() || name.empty() ? fmt::format("c{:02}", number) : name;
}

}  // namespace

std::vector<Camera> read_cameras(const Path& file) {
  return about_json_file(file, [&] {
    require_known_encoding(file);
    const Json content = parse_json(read_text(file));
    const Json& entries = content.contains("cameras") ? content["cameras"] : content;
    if (!entries.is_array() || entries.empty()) throw Error("it must be a list of cameras");
    std::vector<Camera> cameras;
    std::set<std::string> names;
    for (const Json& entry : entries) {
      const std::string name = camera_name(entry, cameras.size() + 1);
      if (!names.insert(name).second) throw Error("two cameras are named '{}'", excerpt(name));
      try {
        cameras.push_back(camera_from(entry));
      } catch (const Error& error) {
        throw Error("camera '{}': {}", excerpt(name), error.what());
      }
      cameras.back().name = name;
    }
    return cameras;
  });
}

void write_cameras(const Path& file, const std::vector<Camera>& cameras) {
  const auto list = [](const Point& vector) { return std::array{vector.x(), vector.y(), vector.z()}; };
  std::vector<std::string> lines;
  for (const Camera& camera : cameras) {
    const Eigen::AngleAxisd turn(camera.rotation);
    std::vector<double> distortions(camera.distortions.begin(), camera.distortions.end());
    if (Point(&distortions[5]).isZero(0)) distortions.resize(5);
    const nlohmann::ordered_json entry = {
        {"name", camera.name},
        {"size", camera.size},
        {"matrix", {list(camera.matrix.row(0)), list(camera.matrix.row(1)), list(camera.matrix.row(2))}},
        {"distortions", distortions},
        {"rotation", list(turn.angle() * turn.axis())},
        {"translation", list(camera.translation)}};
    lines.push_back(entry.dump());
  }
  write_file(file, fmt::format("[\n{}\n]\n", fmt::join(lines, ",\n")));
}

Path camera_file_for(const Path& cameras, const std::string& sequence) {
  std::error_code missing;
  const Path mapping = std::filesystem::is_directory(cameras, missing) ? cameras / "mapping.txt" : cameras;
  if (mapping.filename() != "mapping.txt") return cameras;
  const std::string text = read_text(mapping);
  for (const std::string_view line : split_lines(text)) {
    const auto fields = split(line);
    if (fields.size() == 2 && fields[0] == sequence)
      return mapping.parent_path() / fmt::format("{}.json", fields[1]);
  }
  throw FileError(mapping, "lists no cameras for '{}'", excerpt(sequence));
}

}  // namespace terpsi::capture
