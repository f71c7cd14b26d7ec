#include "files/places/built_in.hpp"

#include <zlib.h>

#include <cstdint>
#include <stdexcept>
#include <string>

// The assembler includes the files, since a compiler needs minutes for arrays of their size.
#define ECHELON_EMBED_PLACES(symbol, file)                                                                        \
  asm(".pushsection .rodata\n.global " #symbol "\n.hidden " #symbol "\n.global " #symbol "_end\n.hidden " #symbol \
      "_end\n" #symbol ":\n.incbin \"" ECHELON_PLACES_DIR "/" file "\"\n" #symbol "_end:\n.popsection");          \
  extern "C" const unsigned char(symbol)[], symbol##_end[]

// NOLINTBEGIN(modernize-avoid-c-arrays): the assembler's symbols have no size
ECHELON_EMBED_PLACES(echelon_towns, "towns.tsv.gz");
ECHELON_EMBED_PLACES(echelon_postcodes, "postcodes.tsv.gz");
ECHELON_EMBED_PLACES(echelon_regions, "regions.tsv.gz");
// NOLINTEND(modernize-avoid-c-arrays)

namespace echelon {
namespace {

std::string gunzipped(const unsigned char* begin, const unsigned char* end) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  // The last four bytes of a gzip file give its size, the lowest first.
  std::uint32_t size = 0;
  for (int at = 1; at <= 4; ++at) size = size << 8U | end[-at];
  std::string text(size, '\0');
  z_stream stream{};
  stream.next_in = const_cast<unsigned char*>(begin);
  stream.avail_in = static_cast<unsigned>(end - begin);
  stream.next_out = reinterpret_cast<unsigned char*>(text.data());
  stream.avail_out = size;
  const bool is_whole = inflateInit2(&stream, kGzipWindow) == Z_OK && inflate(&stream, Z_FINISH) == Z_STREAM_END;
  inflateEnd(&stream);
  if (!is_whole) throw std::runtime_error("the built-in places are damaged");
  return text;
}

}  // namespace

std::string built_in_towns_text() { return gunzipped(echelon_towns, echelon_towns_end); }
std::string built_in_postcodes_text() { return gunzipped(echelon_postcodes, echelon_postcodes_end); }
std::string built_in_regions_text() { return gunzipped(echelon_regions, echelon_regions_end); }

}  // namespace echelon
