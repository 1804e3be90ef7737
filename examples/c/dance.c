#include <stdio.h>
#include <terpsi/terpsi.h>

static int show_progress(const char* step, double share, void* stream) {
  fprintf(stream, "\r%-20s %3.0f %%", step, 100 * share);
  return 0;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: dance SONG OUTPUT\n", stderr);
    return 2;
  }
  const terpsi_options options = {
      .size = sizeof options, .seed = 7, .progress = show_progress, .user = stderr};
  terpsi_model* model = NULL;
  terpsi_dance* dance = NULL;
  terpsi_pose pose;
  const int failed = terpsi_model_load("tm2d", &model) || terpsi_generate(model, argv[1], &options, &dance) ||
                     terpsi_dance_pose(dance, 1.5, &pose) || terpsi_dance_save(dance, argv[2], NULL);
  fprintf(stderr, "\n%s", terpsi_dance_warnings(dance));
  if (failed) {
    fprintf(stderr, "%s\n", terpsi_last_error());
  } else {
    printf("%zu frames; after 1.5 s the %s is %.2f m up\n", terpsi_dance_frames(dance), terpsi_joint_name(0),
           pose.positions[0][1]);
  }
  terpsi_dance_free(dance);
  terpsi_model_free(model);
  return failed;
}
