#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "app/edit/short_forms.hpp"

// An edit as one sentence, however many rows it touches. `item`, `value`, `column` and `periods` are as they were
// written.
namespace echelon {

/// Of an item such as "2 days". Unset for any other.
std::optional<double> days_in(std::string_view item);

std::string short_form_sentence(const Network& network, const ShortForm& form, std::string_view item,
                                std::string_view value, const TableEdit& general);

std::string general_sentence(const TableEdit& edit, std::string_view column, std::string_view value);

/// What follows the sentence: the periods, or that a setting replaces what the periods say. Else nothing.
std::string when_in_words(const Network& network, std::string_view setting, std::string_view periods);

}  // namespace echelon
