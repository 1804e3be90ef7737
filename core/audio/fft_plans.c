/* PFFFT, which comes with soxr, behind three functions. RealFft in spectrum.cpp calls them. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* This version knows its vector code only by the names of the 32-bit processors. */
#if defined(__aarch64__)
#include <arm_neon.h>
#define __arm__
#elif defined(__wasm_simd128__)
#include <xmmintrin.h>
#define i386
#endif

/* The block's own address is kept before the aligned one. */
static void* terpsi_aligned_zeros(size_t count, size_t size) {
  enum { kAlignment = 64 };
  char* block = calloc(count * size + 2 * kAlignment, 1);
  if (block == NULL) return NULL;
  void** aligned = (void**)(block + 2 * kAlignment - (uintptr_t)block % kAlignment);
  aligned[-1] = block;
  return aligned;
}

static void terpsi_aligned_free(void* aligned) {
  if (aligned != NULL) free(((void**)aligned)[-1]);
}

#define PFFFT_DOUBLE 0
#define pffft_aligned_calloc terpsi_aligned_zeros
#define pffft_aligned_malloc(size) terpsi_aligned_zeros(1, size)
#define pffft_aligned_free terpsi_aligned_free
#include <pffft.c>

void* terpsi_fft_create(int size) {
  return pffft_new_setup(size, PFFFT_REAL);
}

void terpsi_fft_destroy(void* plan) {
  pffft_destroy_setup(plan);
}

void terpsi_fft_transform(void* plan, const float* input, float* output, float* work) {
  pffft_transform_ordered(plan, input, output, work, PFFFT_FORWARD);
}
