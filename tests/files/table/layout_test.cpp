#include <string>
#include <vector>

#include "files/shop_tables.hpp"
#include "files/table/dates.hpp"

namespace echelon::test {
namespace {

using TableLayouts = ShopTables;

TEST_F(TableLayouts, AListIsNotTakenForAMatrix) {
  for (const std::string header :
       {"latitude,longitude,demand", "lat,lng,kg", "Breite,Länge,Menge", "zip,orders,pallets",
        "revenue,visits,annual demand", "2024,2025,2026", "p,q,r", "tea (kg),rice (t),oil", "Weekly deliveries,b,c"}) {
    EXPECT_THAT(fault({{"demand.csv", "customer," + header +
                                          "\nBakery,52.5211,13.4,20\nGrocer,48.1,11.6123,25\nHotel,50.9,6.9,30\n"}}),
                AllOf(HasSubstr("lacks 'quantity'"), HasSubstr("demand,layout,,,matrix")));
  }
  EXPECT_THAT(
      fault({{"demand.csv", "customer,a,b\nBakery,1,2\nGrocer,4,3\nHotel,5,5\n"}, {"products.csv", "product\ntea\n"}}),
      HasSubstr("no other table has a product named 'a'"));
  EXPECT_EQ(read({{"demand.csv", "customer,Pallets,Cases\nBakery,1,2\nGrocer,4,3\nHotel,5,5\n"},
                  {"mapping.csv", mapping("demand,layout,,,matrix\n")}})
                .products.size(),
            2);
}

TEST_F(TableLayouts, ANameIsNotTakenForAHeader) {
  const std::vector<double> costs{1, 2, 4, 5, 3, 1};
  for (const char* lanes : {
           "State,North,South\nCT,1,5\nDC,2,3\nDE,4,1\n",
           "State,North,South\nDC,2,3\nCT,1,5\nDE,4,1\n",
           "Depot,CT,DC,DE\nNorth,1,2,4\nSouth,5,3,1\n",
           "dc,CT,DC,DE\nNorth,1,2,4\nSouth,5,3,1\n",
           "Freight\n\n;CT;DC;DE\nNorth;1;2;4\nSouth;5;3;1\n",
           ",East,East,East\n,CT,DC,DE\nNorth,1,2,4\nSouth,5,3,1\n",
           "customer,CT,DC,DE\ndc,,,\nNorth,1,2,4\nSouth,5,3,1\n",
       }) {
    SCOPED_TRACE(lanes);
    const Network net =
        read({{"demand.csv", "customer,quantity\nCT,20\nDC,25\nDE,30\n"}, {"customer_lanes.csv", lanes}});
    ASSERT_EQ(net.customer_leg.lanes.size(), 6);
    for (const Lane& lane : net.customer_leg.lanes)
      EXPECT_EQ(lane.unit_cost, costs[3 * lane.origin + lane.destination]);
  }
}

TEST_F(TableLayouts, AMarkerForNoLaneIsUnderstoodOrNamed) {
  const auto lanes = [](const std::string& marker) {
    return Files{{"customer_lanes.csv", "dc,Bakery,Grocer,Hotel\nNorth,1,2," + marker + "\nSouth,5,3,1\n"}};
  };
  for (const char* marker : {"inf", "-", "–", "n/a", "NaN", "NULL"})
    EXPECT_EQ(read(lanes(marker)).customer_leg.lanes.size(), 5) << marker;
  for (const std::string marker : {"x", "-1", "#N/A", "closed"})
    EXPECT_THAT(fault(lanes(marker)), HasSubstr("row 2, column 4: '" + marker + "'"));
  EXPECT_THAT(fault({{"customer_lanes.csv", "dc,customer,unit_cost\nNorth,Bakery,NaN\n"}}), HasSubstr("'NaN' is not"));
  for (const std::string marker : {"0", "99999"}) {
    Files files = lanes(marker);
    EXPECT_THAT(warnings_of(files), HasSubstr("customer_lanes,skip,unit_cost,," + marker));
    files["mapping.csv"] = mapping("customer_lanes,skip,unit_cost,," + marker + "\n");
    EXPECT_EQ(read(files).customer_leg.lanes.size(), 5);
  }
}

TEST_F(TableLayouts, ReturnsAreNettedAndANegativeSumIsRefused) {
  expect_usual_loads("order,customer,quantity\n1,Bakery,25\n2,Grocer,25\n3,Hotel,30\n4,Bakery,-5\n");
  expect_usual_loads("customer,quantity\nBakery,(5)\nGrocer,25\nHotel,30\nBakery,25\n");
  EXPECT_EQ(
      loads({{"demand.csv",
              "order,customer,quantity\n1,Bakery,0.3\n2,Bakery,-0.1\n3,Bakery,-0.2\n4,Grocer,1\n5,Hotel,7\n"}})[0],
      0);
  EXPECT_THAT(fault({{"demand.csv", "order,customer,quantity\n1,Bakery,2\n2,Bakery,-5\n"}}),
              HasSubstr("row 3, column quantity: '-5' is negative, and so is the sum"));
}

TEST_F(TableLayouts, SeveralYearsAreAFaultAndOneYearAcrossNewYearIsNone) {
  const auto demand = [](const std::string& first, const std::string& last) {
    return Files{{"demand.csv", "customer,when,quantity\nBakery," + first + ",20\nGrocer," + first + ",25\nHotel," +
                                    last + ",30\nBakery," + last + ",7\n"}};
  };
  for (const auto& [first, last] : Files{{"2025", "2026"},
                                         {"FY25", "FY26"},
                                         {"2025-01-05", "2026-11-30"},
                                         {"05.01.2025", "30.11.2026"},
                                         {"1/5/25", "11/30/26"},
                                         {"202501", "202601"},
                                         {"20250105", "20261130"},
                                         {"Q1 2025", "Q4 2026"}})
    EXPECT_THAT(fault(demand(first, last)), HasSubstr("runs from 2025 to 2026")) << first;
  for (const auto& [first, last] :
       Files{{"2025-07-01", "2026-06-30"}, {"01/07/2025", "30/06/2026"}, {"2025-07", "2026-06"}, {"1001", "1002"}})
    EXPECT_THAT(warnings_of(demand(first, last)), Not(HasSubstr("runs from"))) << first;
  EXPECT_EQ(year_of("31/12/2026 17:00"), 2026);
}

}  // namespace
}  // namespace echelon::test
