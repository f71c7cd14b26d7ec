#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

/// The network's tables, empty ones included. They refer to the network.
std::vector<OutputTable> network_tables(const Network& network);

/// A hash of each table's content, by table name, so that a changed instance can be told by what changed.
using Fingerprint = std::vector<std::pair<std::string, std::uint64_t>>;
Fingerprint fingerprint(const Network& network);

/// The names of the tables in which they differ.
std::vector<std::string> changed_tables(const Fingerprint& a, const Fingerprint& b);

/// Those that have rows, without the last columns where no row uses their rule.
std::vector<OutputTable> filled_tables(const Network& network);

/// As a row of the flow_limits table.
std::vector<Value> flow_limit_cells(const Network& net, const FlowLimit& limit);

}  // namespace echelon
