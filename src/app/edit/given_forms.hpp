#pragma once

#include <string>
#include <vector>

#include "app/edit/draft_table.hpp"
#include "echelon/network.hpp"

// The plain tables spell out some figures that the user's left to follow from others, such as the price of a road from
// the rates. An edit of those others must still reach them.
namespace echelon {

std::vector<std::string> tables_with_given_forms(const Network& network);

/// `table` is one of the network's plain tables, as it was written.
void restore_given_form(const Network& network, DraftTable& table);

}  // namespace echelon
