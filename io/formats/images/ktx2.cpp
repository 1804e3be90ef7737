// It is compiled apart from its layer, for the transcoder's macros.
#include <basisu_transcoder.h>

#include <mutex>

#include "core/base/error.hpp"
#include "io/formats/images/image.hpp"

namespace terpsi::images {
namespace {

/// The transcoder adds offsets and lengths in ways that overflow, and trusts the sizes that a level unpacks
/// to.
bool has_sound_index(std::string_view bytes) {
  const auto number_at = [&](std::size_t at, std::size_t size) {
    std::uint64_t number = 0;
    if (at < bytes.size()) bytes.copy(reinterpret_cast<char*>(&number), size, at);
    return static_cast<double>(number);
  };
  const auto is_inside = [&](std::size_t at, std::size_t size) {
    return number_at(at, size) + number_at(at + size, size) <= static_cast<double>(bytes.size());
  };
  constexpr std::size_t kFirstLevel = 80;
  const double blocks_of_bytes = (number_at(20, 4) + 3) * (number_at(24, 4) + 3);
  const bool is_one_image = number_at(32, 4) <= 1 && number_at(36, 4) == 1;
  return is_one_image && is_inside(48, 4) && is_inside(56, 4) && is_inside(64, 8) &&
         is_inside(kFirstLevel, 8) && number_at(kFirstLevel + 16, 8) <= blocks_of_bytes;
}

}  // namespace

Image decode_ktx2(std::string_view bytes) {
  static std::once_flag has_tables;
  std::call_once(has_tables, basist::basisu_transcoder_init);
  basist::ktx2_transcoder transcoder;
  if (!has_sound_index(bytes) || !transcoder.init(bytes.data(), static_cast<std::uint32_t>(bytes.size())))
    throw Error("is a KTX2 image that is damaged, or neither ETC1S nor UASTC");
  Image image = Image::sized(transcoder.get_width(), transcoder.get_height());
  if (!transcoder.start_transcoding() ||
      !transcoder.transcode_image_level(0, 0, 0, image.rgba.data(),
                                        static_cast<std::uint32_t>(image.rgba.size() / 4),
                                        basist::transcoder_texture_format::cTFRGBA32))
    throw Error("is a damaged KTX2 image");
  return image;
}

}  // namespace terpsi::images
