#pragma once

#include <string>
#include <vector>

#include "echelon/error.hpp"

namespace echelon {

/// Gathers input faults, so that one run reports several.
class Faults {
 public:
  /// Thrown once more faults would only bury the first ones.
  class Enough : public InputError {
    using InputError::InputError;
  };

  void add(const std::string& message) {
    constexpr int kMostReported = 25;
    if (!text_.empty()) text_ += '\n';
    text_ += message;
    if (++count_ == kMostReported) throw Enough(text_ + "\nthere may be more; mend these first");
  }
  /// Runs a step that may give up with an InputError, which then counts as one fault. False if it added any.
  template <class Step>
  bool attempt(const Step& step) {
    const int before = count_;
    try {
      step();
    } catch (const Enough&) {
      throw;
    } catch (const InputError& error) {
      add(error.what());
    }
    return count_ == before;
  }
  [[nodiscard]] bool any() const { return count_ > 0; }
  void throw_if_any() const {
    if (any()) throw InputError(text_);
  }

 private:
  std::string text_;
  int count_ = 0;
};

}  // namespace echelon
