/* The bodies of stb's font and image functions. */
#include <stdlib.h>
#include <zlib.h>

#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_truetype.h>

#define STB_IMAGE_IMPLEMENTATION
#define STBI_NO_STDIO
#define STBI_NO_HDR
#define STBI_NO_LINEAR
#define STBI_NO_PIC
#include <stb_image.h>

/* stb's own takes seconds for a large texture. */
static unsigned char* deflated(unsigned char* bytes, int count, int* packed_count, int quality) {
  uLongf size = compressBound(count);
  unsigned char* packed = malloc(size);
  if (packed != NULL && compress2(packed, &size, bytes, count, 3) != Z_OK) {
    free(packed);
    return NULL;
  }
  *packed_count = (int)size;
  return packed;
}

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#define STBIW_ZLIB_COMPRESS deflated
#include <stb_image_write.h>
