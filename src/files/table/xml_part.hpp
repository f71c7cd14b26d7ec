#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "files/table/archive.hpp"

struct XML_ParserStruct;

namespace echelon {

/// Streams one XML file of a zip archive, so that no sheet is ever whole in memory. Names come without prefixes.
class XmlPart {
 public:
  struct Attributes {
    const char** pairs;
    /// Empty if absent.
    std::string_view operator[](std::string_view name) const;
  };
  struct Handlers {
    std::function<void(std::string_view name, const Attributes&)> start;
    /// `text` is what stood between the last tag and this one.
    std::function<void(std::string_view name, const std::string& text)> end{};
  };

  XmlPart(Archive archive, const std::string& part, std::string place, Handlers handlers);
  XmlPart(const XmlPart&) = delete;
  XmlPart& operator=(const XmlPart&) = delete;
  ~XmlPart() = default;

  /// Parses one more chunk. False at the end. Throws InputError, and whatever a handler throws.
  bool advance();
  void read_all() {
    while (advance()) {
    }
  }

 private:
  template <class Action>
  static void guarded(void* self, const Action& action);

  std::string place_;
  Handlers handlers_;
  std::unique_ptr<ByteSource> bytes_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::int64_t unpacked_ = 0;
  std::int64_t last_tag_at_ = 0;
  int depth_ = 0;
  std::string text_;
  std::exception_ptr failure_;
  bool done_ = false;
};

}  // namespace echelon
