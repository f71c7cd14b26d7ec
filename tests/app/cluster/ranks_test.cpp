#include <cstdlib>
#include <string>

#include "app/report/json.hpp"
#include "echelon/io.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

#ifdef ECHELON_HAS_MPI
namespace echelon::test {
namespace {

/// The program under a real mpirun, with as many ranks as the parameter.
class Ranks : public Cbc, public testing::WithParamInterface<int> {
 protected:
  void SetUp() override {
    Cbc::SetUp();
    if (lacks({"mpirun", "--version"})) GTEST_SKIP() << "SKIPPED: mpirun is not installed";
  }

  /// Returns the parcels of nodes that it took.
  int expect_proof(const Network& net, double optimum) {
    fs::remove_all(at("net"));
    write_network(net, at("net"));
    const Outcome outcome = run({in_project("tests/app/cluster/local_mpirun.sh"), "-n", std::to_string(GetParam()),
                                 ECHELON_PROGRAM, "solve", "net", "--threads", "1", "--time-limit", "200", "--quiet"});
    EXPECT_EQ(outcome.status, optimum == kInfinity ? 3 : 0) << outcome.err;
    if (outcome.status != 0) return 0;
    const Json summary = Json::parse(text("out/summary.json"));
    EXPECT_EQ(summary["status"], "optimal");
    EXPECT_EQ(summary["ranks"], GetParam());
    EXPECT_EQ(summary["warnings"], Json::array());
    EXPECT_NEAR(summary["cost"], optimum, 2e-7 * optimum);
    return summary["traffic"]["parcels"];
  }
};

TEST_P(Ranks, AgreeWithBruteForce) {
  for (int seed = 0; seed < seeds_to_try(kTwists); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = tiny_network(seed, static_cast<Twist>(seed % kTwists));
    expect_proof(net, brute_force(net));
  }
}

TEST_P(Ranks, AgreeWithCbcUnderFurtherRules) {
  for (int seed = 0; seed < seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = ruled_network(seed);
    expect_proof(net, optimum_of_export(net));
  }
}

TEST_P(Ranks, AgreeWithCbcOverTime) {
  for (int seed = 0; seed < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = timed_network(seed);
    expect_proof(net, optimum_of_export(net));
  }
}

TEST_P(Ranks, AgreeWithCbcWhereTheyDivideTheTree) {
  // A quick proof may end before the ranks have traded anything.
  int parcels = 0;
  for (int seed = 1; seed < 10 && parcels == 0; ++seed) {
    const Network net = generate_network(
        {.dcs = 14, .customers = 40, .products = 3, .plants = 2, .suppliers = 2, .materials = 2}, seed);
    parcels = expect_proof(net, optimum_of_export(net));
  }
  EXPECT_GT(parcels, 0);
}

INSTANTIATE_TEST_SUITE_P(Mpi, Ranks, testing::Values(2, 4));

}  // namespace
}  // namespace echelon::test
#endif
