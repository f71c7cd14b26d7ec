#include "files/table/decode.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/text.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr std::size_t kDecodeChunk = 1U << 16U;

std::string wide_encoding(std::string_view start) {
  using std::string_view_literals::operator""sv;
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.size() < 4) return "";
  if (start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0) return "UTF-16LE";
  return start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0 ? "UTF-16BE" : "";
}

/// Counts sound and broken UTF-8 sequences across chunks.
struct Utf8Census {
  void read(std::string_view chunk, std::int64_t line) {
    if (awaited == 0 && is_ascii(chunk)) return;
    for (const char letter : chunk) {
      const auto byte = static_cast<unsigned char>(letter);
      if (awaited > 0 && byte >= least && byte <= most) {
        sound += --awaited == 0 ? 1 : 0;
        least = 0x80;
        most = 0xBF;
        continue;
      }
      const bool can_begin = byte < 0x80 || (byte >= 0xC2 && byte <= 0xF4);
      if (awaited > 0 || !can_begin) note_broken(line);
      begin_sequence(byte);
      line += letter == '\n' ? 1 : 0;
    }
  }
  void begin_sequence(unsigned byte) {
    awaited = byte < 0xC2 || byte > 0xF4 ? 0 : 1 + (byte >= 0xE0 ? 1 : 0) + (byte >= 0xF0 ? 1 : 0);
    least = byte == 0xE0 ? 0xA0 : (byte == 0xF0 ? 0x90 : 0x80);
    most = byte == 0xED ? 0x9F : (byte == 0xF4 ? 0x8F : 0xBF);
  }
  void note_broken(std::int64_t line) {
    if (broken++ == 0) first_broken_line = line;
  }

  std::int64_t sound = 0;
  std::int64_t broken = 0;
  std::int64_t first_broken_line = 0;
  int awaited = 0;
  unsigned least = 0x80;
  unsigned most = 0xBF;
};

class Decoder : public ByteSource {
 public:
  Decoder(std::unique_ptr<ByteSource> bytes, std::string encoding, std::string name)
      : bytes_(std::move(bytes)),
        encoding_(std::move(encoding)),
        name_(std::move(name)),
        converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1)
      throw InputError("--encoding: " + quote(encoding_) + " is not a known encoding");
  }
  ~Decoder() override { iconv_close(converter_); }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  std::size_t read(std::span<char> buffer) override {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    while (room == buffer.size()) {
      const std::size_t kept = input_.size();
      input_.resize(kDecodeChunk);
      const std::size_t got = kept < kDecodeChunk ? bytes_->read(std::span(input_).subspan(kept)) : 0;
      input_.resize(kept + got);
      if (input_.empty()) break;
      char* in = input_.data();
      std::size_t left = input_.size();
      const bool failed = iconv(converter_, &in, &left, &out, &room) == static_cast<std::size_t>(-1);
      const int cause = errno;
      line_ += std::count(buffer.data(), out, '\n');
      const bool ends_within_letter = cause == EINVAL && got == 0 && room == buffer.size();
      if (failed && (cause == EILSEQ || ends_within_letter)) {
        throw InputError(fmt::format("{}, row {}: the text is not valid {}; name its encoding with --encoding", name_,
                                     line_, encoding_));
      }
      input_.erase(input_.begin(), input_.end() - static_cast<std::ptrdiff_t>(left));
    }
    return buffer.size() - room;
  }

 private:
  std::unique_ptr<ByteSource> bytes_;
  std::string encoding_;
  std::string name_;
  iconv_t converter_;
  std::vector<char> input_;
  std::int64_t line_ = 1;
};

}  // namespace

TextSurvey survey_text(ByteSource& bytes, const std::string& name, const ReadOptions& options) {
  TextSurvey survey;
  Utf8Census census;
  std::vector<char> buffer(kDecodeChunk);
  std::int64_t returns = 0;
  std::int64_t unbroken_bytes = 0;
  for (bool first = true;; first = false) {
    const std::string_view chunk(buffer.data(), bytes.read(buffer));
    if (chunk.empty()) break;
    if (options.on_progress) options.on_progress();
    if (first && chunk.starts_with("PK\x03\x04"))
      throw InputError(name + ": this is a workbook or a zip file, not text");
    if (first) survey.encoding = wide_encoding(chunk);
    if (survey.encoding.empty()) census.read(chunk, survey.lines + 1);
    const std::int64_t ends_before = survey.lines + returns;
    survey.lines += std::ranges::count(chunk, '\n');
    returns += std::ranges::count(chunk, '\r');
    unbroken_bytes = survey.lines + returns > ends_before ? 0 : unbroken_bytes + std::ssize(chunk);
    if (unbroken_bytes > limits::kRowBytes)
      throw InputError(fmt::format("{}, row {}: longer than the limit of {} bytes", name, survey.lines + 1,
                                   readable(limits::kRowBytes)));
    if (survey.lines > limits::kRows)
      throw InputError(fmt::format("{}: has more than the limit of {} rows", name, readable(limits::kRows)));
  }
  survey.lines = std::max(survey.lines, returns) + 1;
  if (census.awaited > 0) census.note_broken(survey.lines);
  if (census.broken == 0) return survey;
  survey.encoding = options.encoding;
  if (!survey.encoding.empty()) return survey;
  // In Windows-1252 text, a pair that happens to be valid UTF-8 is rare.
  if (census.sound * 10 >= census.broken) {
    throw InputError(fmt::format(
        "{}, row {}: not UTF-8, though other text in the file is; save it in one encoding, or name it with --encoding",
        name, census.first_broken_line));
  }
  if (options.on_warning) options.on_warning(name + ": not UTF-8, so read as Windows-1252; --encoding names another");
  survey.encoding = "WINDOWS-1252";
  return survey;
}

std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> bytes, const std::string& encoding,
                                    const std::string& name) {
  if (encoding.empty()) return bytes;
  return std::make_unique<Decoder>(std::move(bytes), encoding, name);
}

}  // namespace echelon
