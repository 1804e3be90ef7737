// Debian's LibTorch multiplies matrices with whichever BLAS the system offers, which can be several times
// slower than oneDNN on the same CPU. A program that defines BLAS's sgemm itself is asked first.

#include <oneapi/dnnl/dnnl.h>

#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): BLAS's name
extern "C" void sgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n,
                       const int* k, const float* alpha, const float* a, const int* a_stride, const float* b,
                       const int* b_stride, const float* beta, float* c, const int* c_stride) {
  const auto flag = [](char transpose) { return transpose == 'n' || transpose == 'N' ? 'N' : 'T'; };
  // BLAS is column-major and oneDNN row-major, so the operands change places.
  const dnnl_status_t status = dnnl_sgemm(flag(*transpose_b), flag(*transpose_a), *n, *m, *k, *alpha, b,
                                          *b_stride, a, *a_stride, *beta, c, *c_stride);
  if (status != dnnl_success) std::abort();  // sgemm has no way to report a failure
}
