#include "files/table/decode.hpp"

#include <fmt/format.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// ICU can be sure of Unicode. Among code pages it only guesses by the language, and a table's names have none.
std::string unicode_or(const std::string& encoding, std::string_view sample) {
  constexpr int kSure = 80;
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), count(sample), &status);
  int found = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &found, &status);
  for (const UCharsetMatch* match : std::span(matches, found)) {
    std::string name = ucsdet_getName(match, &status);
    if (name.starts_with("UTF") && ucsdet_getConfidence(match, &status) >= kSure) return name;
  }
  return encoding;
}

icu::LocalUConverterPointer strict_converter(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  if (U_FAILURE(status) != 0) throw InputError("--encoding: " + quote(encoding) + " is not a known encoding");
  return converter;
}

class Decoder : public ByteSource {
 public:
  Decoder(std::unique_ptr<ByteSource> bytes, const std::string& encoding, std::string name)
      : bytes_(std::move(bytes)), encoding_(encoding.empty() ? "UTF-8" : encoding), name_(std::move(name)) {}

  std::size_t read(std::span<char> buffer) override {
    std::size_t size = 0;
    if (from_.isNull() != 0) {
      // Plain ASCII is the same in all of them, and tells nothing of which it is.
      const std::string_view chunk(buffer.data(), size = bytes_->read(buffer));
      if (!is_ascii(chunk) || chunk.find('\0') != std::string_view::npos) begin(chunk);
    }
    if (from_.isValid() != 0) size = convert(buffer);
    row_ += std::count(buffer.data(), buffer.data() + size, '\n');
    return size;
  }

 private:
  void begin(std::string_view chunk) {
    encoding_ = unicode_or(encoding_, chunk);
    from_ = strict_converter(encoding_);
    input_.assign(chunk.begin(), chunk.end());
    unread_ = input_;
  }

  std::size_t convert(std::span<char> buffer) {
    char* out = buffer.data();
    while (out == buffer.data() && !has_ended_) {
      if (unread_.empty()) unread_ = std::span(input_).first(bytes_->read(input_));
      const bool is_last = unread_.empty();
      const char* in = unread_.data();
      UErrorCode status = U_ZERO_ERROR;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &out, buffer.data() + buffer.size(), &in, in + unread_.size(),
                     pivot_.data(), &pivot_read_, &pivot_written_, pivot_.data() + pivot_.size(), 0, is_last ? 1 : 0,
                     &status);
      unread_ = unread_.subspan(in - unread_.data());
      if (status == U_BUFFER_OVERFLOW_ERROR) break;
      if (U_FAILURE(status) != 0)
        throw InputError(
            fmt::format("{}, row {}: the text is not {}. Save it as UTF-8, or name its encoding: Excel in Western "
                        "Europe and the Americas needs --encoding windows-1252",
                        name_, row_ + std::count(buffer.data(), out, '\n'), encoding_));
      has_ended_ = is_last;
    }
    return out - buffer.data();
  }

  std::unique_ptr<ByteSource> bytes_;
  std::string encoding_;
  std::string name_;
  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_ = strict_converter("UTF-8");
  std::vector<char> input_;
  std::span<const char> unread_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_read_ = pivot_.data();
  UChar* pivot_written_ = pivot_.data();
  bool has_ended_ = false;
  std::int64_t row_ = 1;
};

}  // namespace

std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> bytes, const std::string& encoding,
                                    const std::string& name) {
  return std::make_unique<Decoder>(std::move(bytes), encoding, name);
}

}  // namespace echelon
