#include <string>

#include "app/record/hdf5.hpp"
#include "cli/program.hpp"
#include "echelon/io.hpp"

namespace echelon::test {
namespace {

/// In miles, on a plane: the DCs lie at 0 and 100, and the customers at 30 and 90.
class OwnData : public Program {
 protected:
  OwnData() {
    put("net/dcs.csv", "dc,fixed_cost,x,y\nWest,10,0,0\nEast,10,100,0\n");
    put("net/customers.csv", "customer,x,y,max_distance\nA,30,0,70\nB,90,0,\n");
    put("net/demand.csv", "customer,quantity\nA,2\nB,1\n");
    put("net/rates.csv", "leg,cost_per_mile,miles_per_day\ncustomer,1,10\n");
    put("net/settings.csv", "setting,value\nmax_mean_distance,60\ndistance_unit,mi\ntitle,A study\n");
  }
};

TEST_F(OwnData, MilesAreReadAndWrittenAndConvertedToKm) {
  ok({"solve", "net", "--out", "out"});
  EXPECT_NEAR(cost(), 20 + 2 * 30 + 10, 1e-9);
  EXPECT_NEAR(summary()["mean_distance"], 70.0 / 3, 1e-9);
  EXPECT_EQ(summary()["instance"]["max_mean_distance"], 60);
  EXPECT_THAT(text("out/assignments.csv"), HasSubstr(",3,30\n"));
  expect_refusal({"solve", "net", "--set", "max_mean_distance=20"}, 3, "at least 23.33333 mi");
  ok({"convert", "net", "--out", "plain"});
  const Network plain = read_network(at("plain"));
  EXPECT_EQ(plain.distance_unit, DistanceUnit::kKm);
  EXPECT_DOUBLE_EQ(plain.customers[0].max_distance, 70 * 1.609344);
  EXPECT_EQ(plain.title, "A study");
  ok({"solve", "net", "--set", "distance_unit=km", "--out", "km"});
  EXPECT_NEAR(cost("km"), 20 + 70 / 1.609344, 1e-9);
}

TEST_F(OwnData, HowEachSiteWasPlacedIsWrittenAlsoIfOneWasNot) {
  put("net/dcs.csv", "dc,latitude,longitude\nWest,40,-100\n");
  put("net/customers.csv", "customer,postcode,city,country\nA,60601,,US\nB,,Springfield,US\n");
  expect_refusal({"convert", "net", "--out", "plain", "--placements", "placed.csv"}, 2, "Springfield");
  EXPECT_THAT(text("placed.csv"), AllOf(HasSubstr("dcs,West,coordinates,,40,-100,"),
                                        HasSubstr("customers,A,postcode,\"Chicago, IL, US\",41.8"),
                                        HasSubstr("customers,B,,,,,,Springfield,,US,")));
  put("net/customers.csv", "customer,postcode,country\nA,60601,US\nB,80202,US\n");
  ok({"check", "net", "--placements", "placed.csv", "--set", "max_mean_distance="});
  EXPECT_THAT(text("placed.csv"), HasSubstr("Denver"));
  expect_refusal({"check", "net", "--placements", "net/demand.csv"}, 2, "did not write it");
}

TEST_F(OwnData, TodayIsTheBaselineAndMayBeSplit) {
  put("net/today.csv", "customer,dc,quantity\nA,West,3\nA,East,1\nB,East,5\n");
  const Outcome outcome = ok({"solve", "net", "--out", "out"});
  EXPECT_NEAR(summary()["baseline"]["cost"], 20 + 1.5 * 30 + 0.5 * 70 + 10, 1e-9);
  EXPECT_THAT(outcome.out, Not(HasSubstr("breaks")));
  ok({"convert", "net", "--out", "plain"});
  EXPECT_EQ(read_network(at("plain")).today, read_network(at("net")).today);
}

TEST_F(OwnData, CheckSaysWhatWasUnderstood) {
  put("net/demand.csv", "customer,quantity (000s),rep\nA,2,x\nB,1,y\nTotal,3,\n");
  EXPECT_THAT(ok({"check", "net"}).out,
              HasSubstr("demand table: net/demand.csv: a list, with its header in row 1\n"
                        "  2 rows used, 1 skipped as a total\n"
                        "  quantity: from 'quantity (000s)', times 1,000, 1,000 to 2,000, 3,000 in all\n"
                        "  ignored: 'rep'\n"));
}

TEST_F(OwnData, GreenfieldNamesItsSitesAfterTowns) {
  fs::remove(at("net/dcs.csv"));
  fs::remove(at("net/settings.csv"));
  put("net/customers.csv", "customer,postcode\nA,44308\nB,83702\n");
  ok({"greenfield", "net", "--set", "country=US", "--dcs", "2", "--out", "out"});
  EXPECT_EQ(summary("out/dcs-2")["open_dcs"], Json({"Akron", "Boise"}));
}

TEST_F(OwnData, ARunOfFormatTwoResumesThoughItsAddressesAreNowLookedUp) {
  const std::string sites = "dc,fixed_cost,latitude,longitude,city\nEast,12,40,-80,\n";
  put("old/dcs.csv", sites + "West,10,,,\n");
  put("old/demand.csv", "customer,quantity\nA,2\n");
  put("old/customer_lanes.csv", "dc,customer,unit_cost\nWest,A,3\nEast,A,3\n");
  ok({"solve", "old", "--out", "out"});
  put("old/dcs.csv", sites + "West,10,,,Boise\n");
  expect_refusal({"solve", "old", "--out", "out", "--resume"}, 2, "differs in dcs");

  const hid_t file = H5Fopen(at("out/run.h5").c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
  H5Adelete(file, "format_version");
  hdf5::set_integer(file, "format_version", 2);
  H5Fclose(file);
  for (const char* other : {"West,11,,,Boise\n", "West,10,43,-116,\n"}) {
    put("old/dcs.csv", sites + other);
    expect_refusal({"solve", "old", "--out", "out", "--resume"}, 2, "differs in dcs");
  }
  put("old/dcs.csv", sites + "West,10,,,Boise\n");
  ok({"solve", "old", "--out", "out", "--resume"});
}

}  // namespace
}  // namespace echelon::test
