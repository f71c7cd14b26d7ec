#include <cstdlib>
#include <initializer_list>
#include <string>
#include <string_view>

#include "core/kernels/kernels.hpp"
#include "echelon/error.hpp"

namespace echelon {

extern const Kernels scalar_kernels;
extern const Kernels baseline_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;

namespace {

const Kernels& choose_kernels() {
  if (const char* wanted = std::getenv("ECHELON_KERNELS"); wanted != nullptr && *wanted != '\0') {
    if (const Kernels* named = kernels_named(wanted)) return *named;
    throw InputError(std::string("ECHELON_KERNELS: this processor has no kernel set named ") + wanted);
  }
  for (const char* name : {"avx512", "avx2"}) {
    if (const Kernels* named = kernels_named(name)) return *named;
  }
  return baseline_kernels;
}

}  // namespace

const Kernels* kernels_named(const char* name) {
  const std::string_view wanted = name;
  if (wanted == "scalar") return &scalar_kernels;
  if (wanted == "baseline") return &baseline_kernels;
#ifdef __x86_64__
  if (wanted == "avx2" && __builtin_cpu_supports("avx2")) return &avx2_kernels;
  if (wanted == "avx512" && __builtin_cpu_supports("avx512f")) return &avx512_kernels;
#endif
  return nullptr;
}

const Kernels& kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

}  // namespace echelon
