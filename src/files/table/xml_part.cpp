#include "files/table/xml_part.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <array>

#include "echelon/error.hpp"
#include "model/limits.hpp"

namespace echelon {
namespace {

constexpr int kDeepestNesting = 64;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

std::string_view XmlPart::Attributes::operator[](std::string_view name) const {
  for (const char** pair = pairs; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == name) return pair[1];
  }
  return {};
}

/// Exceptions must not cross Expat's C frames.
template <class Action>
void XmlPart::guarded(void* self, const Action& action) {
  XmlPart& part = *static_cast<XmlPart*>(self);
  if (part.failure_) return;
  try {
    action(part);
  } catch (...) {
    part.failure_ = std::current_exception();
    XML_StopParser(part.parser_.get(), XML_FALSE);
  }
}

XmlPart::XmlPart(Archive archive, const std::string& part, std::string place, Handlers handlers)
    : place_(std::move(place)),
      handlers_(std::move(handlers)),
      bytes_(open_part(std::move(archive), part, place_)),
      parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  XML_SetUserData(parser_.get(), this);
  XML_SetElementHandler(
      parser_.get(),
      [](void* self, const char* name, const char** pairs) {
        guarded(self, [&](XmlPart& xml) {
          if (++xml.depth_ > kDeepestNesting)
            throw InputError(xml.place_ + ": the workbook is damaged: its XML nests without end");
          xml.text_.clear();
          xml.last_tag_at_ = xml.unpacked_;
          xml.handlers_.start(local_name(name), {pairs});
        });
      },
      [](void* self, const char* name) {
        guarded(self, [&](XmlPart& xml) {
          --xml.depth_;
          if (xml.handlers_.end) xml.handlers_.end(local_name(name), xml.text_);
        });
      });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
    guarded(self, [&](XmlPart& xml) { xml.text_.append(text, size); });
  });
  XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*, const char*, int) {
    guarded(self, [](XmlPart& xml) { throw InputError(xml.place_ + ": has a DOCTYPE, which no real workbook has"); });
  });
}

bool XmlPart::advance() {
  if (done_) return false;
  std::array<char, 1U << 15U> chunk{};
  const auto got = static_cast<int>(bytes_->read(chunk));
  unpacked_ += got;
  if (unpacked_ - last_tag_at_ > limits::kRowBytes)
    throw InputError(fmt::format("{}: a cell is longer than the limit of {} bytes", place_, limits::kRowBytes));
  done_ = got == 0;
  const XML_Status status = XML_Parse(parser_.get(), chunk.data(), got, done_ ? 1 : 0);
  if (failure_) std::rethrow_exception(failure_);
  if (status != XML_STATUS_OK)
    throw InputError(
        fmt::format("{}: the workbook is damaged: {}", place_, XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  return true;
}

}  // namespace echelon
