#pragma once

#include <string_view>

/// Defines the function `symbol`, which gives the file's bytes as they were at build time. The assembler includes them,
/// since a compiler needs minutes for an array of that size.
// NOLINTBEGIN(bugprone-macro-parentheses, modernize-avoid-c-arrays): the assembler's symbols have no size
#define ECHELON_EMBED(symbol, path)                                                                              \
  asm(".pushsection .rodata\n.global echelon_" #symbol "\n.hidden echelon_" #symbol "\n.global echelon_" #symbol \
      "_end\n.hidden echelon_" #symbol "_end\nechelon_" #symbol ":\n.incbin \"" path "\"\nechelon_" #symbol      \
      "_end:\n.popsection");                                                                                     \
  extern "C" const char echelon_##symbol[], echelon_##symbol##_end[];                                            \
  std::string_view symbol() { return {echelon_##symbol, echelon_##symbol##_end}; }
// NOLINTEND(bugprone-macro-parentheses, modernize-avoid-c-arrays)
