#pragma once

#include <cstdint>

#include "app/report/json.hpp"
#include "files/io/network_writer.hpp"

namespace echelon {

// Up to format 3, shipments grew with the demand, today's DCs did not exist unless marked, modes that tie went by
// their order, and direct rates left out the plants without a lane row. Where that mattered, a stored cost and bound
// are those of another model.

inline constexpr int kFirstFormatOfThisModel = 4;

/// How much of a stored run holds for a network.
enum class Validity : std::uint8_t { kOtherInstance, kPlansOnly, kWhole };

Validity validity_for(const Network& network, std::int64_t format, const Fingerprint& stored);

/// Whether the cost and the bound in a summary may be those of another model. If the summary alone leaves that open,
/// its instance is read, where that can still be found.
bool may_be_of_other_model(const Json& summary, const std::filesystem::path& folder);

}  // namespace echelon
