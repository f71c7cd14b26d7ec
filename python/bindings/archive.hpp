// Values to bytes and back, for pickling. Only the build that wrote the bytes can read them.
#pragma once

#include <cstring>
#include <memory>
#include <optional>
#include <ranges>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

namespace echelon::python {

/// Has `of(value)`, a tuple of references, for each type that is no plain bytes, container, pair or optional.
template <class Value>
struct Fields;

/// The same walk over a value writes it or reads it, so that the two cannot disagree.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string_view bytes) : unread_(bytes) {}

  [[nodiscard]] const std::string& written() const { return written_; }

  template <class Value>
  void pass(Value& value) {
    if constexpr (requires { Fields<Value>::of(value); }) {
      std::apply([&](auto&... field) { (pass(field), ...); }, Fields<Value>::of(value));
    } else if constexpr (std::is_trivially_copyable_v<Value>) {
      pass_bytes(&value, sizeof(Value));
    } else if constexpr (std::ranges::contiguous_range<Value>) {
      std::size_t size = value.size();
      pass(size);
      require(size);
      value.resize(size);
      for (auto& element : value) pass(element);
    } else if constexpr (requires { value.has_value(); }) {
      bool has_value = value.has_value();
      pass(has_value);
      if (has_value) pass(value ? *value : value.emplace());
    } else {
      pass(value.first);
      pass(value.second);
    }
  }

  template <class Value>
  void pass(std::shared_ptr<const Value>& shared) {
    std::optional<Value> copy = shared ? std::optional(*shared) : std::nullopt;
    pass(copy);
    if (is_reading()) shared = copy ? std::make_shared<const Value>(std::move(*copy)) : nullptr;
  }

  [[nodiscard]] bool is_reading() const { return unread_.has_value(); }

 private:
  void require(std::size_t bytes) const {
    if (unread_ && unread_->size() < bytes) throw std::invalid_argument("the pickled result is damaged");
  }

  void pass_bytes(void* place, std::size_t size) {
    require(size);
    if (unread_) {
      std::memcpy(place, unread_->data(), size);
      unread_->remove_prefix(size);
    } else {
      written_.append(static_cast<const char*>(place), size);
    }
  }

  std::string written_;
  std::optional<std::string_view> unread_;
};

}  // namespace echelon::python
