#include "core/base/files.hpp"
#include "io/formats/fbx/fbx.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/gltf/glb.hpp"
#include "io/formats/gltf/gltf_scene.hpp"
#include "io/formats/scenes/scene_motion.hpp"
#include "io/formats/scenes/skinning.hpp"

namespace terpsi {

void write_glb(const Path& file, const Motion& motion) {
  scene::Scene figure = scene::mannequin_scene();
  gltf::File output = gltf::file_of(figure);
  gltf::put_animation(output, figure, scene::mannequin_animation(motion));
  write_file(file, output.as_glb());
}

void write_fbx(const Path& file, const Motion& motion) {
  about_file(file, [&] {
    write_file(file, fbx::file_of(scene::mannequin_scene(), scene::mannequin_animation(motion)));
  });
}

}  // namespace terpsi
