#pragma once

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace echelon {

/// Every build has the assertions, so that the tests check the very program that users run. Some take longer than what
/// they check, so they are skipped unless the variable is set.
inline bool assertions_are_on = std::getenv("ECHELON_ASSERTIONS") != nullptr;

[[noreturn, gnu::cold]] inline void fail_assertion(const char* condition, const char* file, int line) {
  throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + condition +
                         " does not hold. This is a fault in Echelon: please report it");
}

}  // namespace echelon

#define ECHELON_ASSERT(...)                                            \
  (__builtin_expect(::echelon::assertions_are_on, 0) && !(__VA_ARGS__) \
       ? ::echelon::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__)   \
       : void())
