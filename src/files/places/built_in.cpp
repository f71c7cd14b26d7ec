#include "files/places/built_in.hpp"

#include <zlib.h>

#include <cstdint>
#include <stdexcept>
#include <string>

#include "model/embed.hpp"

namespace echelon {

ECHELON_EMBED(towns_gz, ECHELON_PLACES_DIR "/towns.tsv.gz")
ECHELON_EMBED(villages_gz, ECHELON_PLACES_DIR "/villages.tsv.gz")
ECHELON_EMBED(postcodes_gz, ECHELON_PLACES_DIR "/postcodes.tsv.gz")
ECHELON_EMBED(regions_gz, ECHELON_PLACES_DIR "/regions.tsv.gz")
ECHELON_EMBED(countries_gz, ECHELON_PLACES_DIR "/countries.tsv.gz")

namespace {

std::string gunzipped(std::string_view bytes) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  // The last four bytes of a gzip file give its size, the lowest first.
  std::uint32_t size = 0;
  for (int at = 1; at <= 4; ++at) size = size << 8U | static_cast<unsigned char>(bytes.end()[-at]);
  std::string text(size, '\0');
  z_stream stream{};
  stream.next_in = reinterpret_cast<unsigned char*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<unsigned>(bytes.size());
  stream.next_out = reinterpret_cast<unsigned char*>(text.data());
  stream.avail_out = size;
  const bool is_whole = inflateInit2(&stream, kGzipWindow) == Z_OK && inflate(&stream, Z_FINISH) == Z_STREAM_END;
  inflateEnd(&stream);
  if (!is_whole) throw std::runtime_error("the built-in places are damaged");
  return text;
}

}  // namespace

std::string built_in_towns_text() { return gunzipped(towns_gz()); }
std::string built_in_villages_text() { return gunzipped(villages_gz()); }
std::string built_in_postcodes_text() { return gunzipped(postcodes_gz()); }
std::string built_in_regions_text() { return gunzipped(regions_gz()); }
std::string built_in_countries_text() { return gunzipped(countries_gz()); }

}  // namespace echelon
