#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

namespace echelon {

using Json = nlohmann::ordered_json;

/// Paths need not be UTF-8, so bad bytes are replaced rather than refused. Numbers that are not finite become null.
inline std::string to_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace echelon
