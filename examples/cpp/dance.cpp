#include <iostream>
#include <terpsi/core/pipeline/dance.hpp>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: dance SONG OUTPUT\n";
    return 2;
  }
  try {
    const auto model = terpsi::load_model("tm2d");
    const terpsi::DanceOptions options{.style = "house", .seed = 7, .prompts = {{6, 9, "spin"}}};
    const terpsi::Performance performance = terpsi::dance(*model, argv[1], options);
    terpsi::write_output(argv[2], performance);
    std::cout << performance.motion.frames() << " frames\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
