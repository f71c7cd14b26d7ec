#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace echelon {

/// The object that is made of these terms, or one that is still alive and has equal `terms()`. A study's periods,
/// scenarios and questions are copies of one network, and most have the same freight.
template <class Made>
std::shared_ptr<const Made> shared_by_equals(typename Made::Terms terms) {
  static std::mutex mutex;
  static std::vector<std::weak_ptr<const Made>> made;
  const std::lock_guard lock(mutex);
  std::erase_if(made, [](const std::weak_ptr<const Made>& one) { return one.expired(); });
  for (const std::weak_ptr<const Made>& one : made) {
    if (std::shared_ptr<const Made> alive = one.lock(); alive && alive->terms() == terms) return alive;
  }
  auto fresh = std::make_shared<const Made>(std::move(terms));
  made.push_back(fresh);
  return fresh;
}

}  // namespace echelon
