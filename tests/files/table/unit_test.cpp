#include "files/table/unit.hpp"

#include <string>

#include "files/shop_tables.hpp"

namespace echelon::test {
namespace {

constexpr Dimension kRent{Dimension::Kind::kMoney, Dimension::Stuff::kOther, Dimension::Per::kPeriod};
constexpr Dimension kPrice{Dimension::Kind::kMoney, Dimension::Stuff::kLoad};
constexpr Dimension kLoad{Dimension::Kind::kAmount, Dimension::Stuff::kLoad, Dimension::Per::kPeriod};
constexpr Dimension kLength{Dimension::Kind::kLength};

void expect_factor(const Dimension& dimension, double factor, const std::vector<std::string>& headers) {
  for (const std::string& header : headers) {
    const StatedUnit unit = read_unit(header, dimension, true);
    EXPECT_DOUBLE_EQ(unit.factor(), factor) << header;
    EXPECT_EQ(unit.objection, "") << header;
  }
}

TEST(Units, MultiplesAreReadInAnySpelling) {
  expect_factor(kRent, 1e3,
                {"a (k$)", "a ($k)", "a [TEUR]", "a (T€)", "a (kEUR)", "a ('000)", "a ($000s)", "a (£'000)",
                 "a (x1000)", "a (1,000 USD)", "a (10^3)", "a (in thousands)", "a (Tsd. €)", "Rent k$", "rent_keur",
                 "Miete in TEUR", "a (miles de euros)", "Rent in thousands (k$)", "a (TSEK p.a.)"});
  expect_factor(
      kRent, 1e6,
      {"a (mn)", "a ($M)", "a (€m)", "a (Mio. EUR)", "a (MUSD)", "a ($MM)", "a (millions)", "a (1e6)", "a (百万)"});
  expect_factor(kRent, 1e5, {"a (lakh)", "a (Rs lakhs)"});
  expect_factor(kRent, 1e7, {"a (₹ crore)", "a (INR cr)"});
  expect_factor(kPrice, 0.01, {"a (cents)", "a (ct/kg)", "a (€/100kg)", "a (p/kg)", "Freight per 100 kg"});
  expect_factor(kLoad, 1e3,
                {"a (000s)", "a (kt)", "a (1000 t gross)", "a (1000 t p.a.)", "a (k units)", "a ('000 t)",
                 "a (thousand pallets/year)"});
  expect_factor(kLength, 1.609344, {"a (mi)", "a (miles)", "Miles", "Road mileage", "distance_mi"});
  expect_factor(kLength, 0.001, {"a (m)", "a [metres]", "distance_m"});
  expect_factor({Dimension::Kind::kDays}, 1.0 / 24, {"a (h)", "Transit hours"});
  expect_factor({Dimension::Kind::kMoney, Dimension::Stuff::kLoad, Dimension::Per::kKm}, 1 / 1.609344,
                {"a ($/ton-mile)", "Rate per mile"});
}

TEST(Units, WhatNeedsNoConvertingIsLeftAlone) {
  expect_factor(kLoad, 1,
                {"a (cu m)",
                 "a (m3)",
                 "a (m³)",
                 "a (cubic metres)",
                 "a (sq m)",
                 "a (t)",
                 "a (MT)",
                 "a (2026)",
                 "a (milk cans)",
                 "a (pallets/yr)",
                 "a (family packs)",
                 "a (recent)",
                 "Qty 2000",
                 "Line 100 qty",
                 "a (kg)",
                 "a (metric tons)",
                 "a (grade A)",
                 "a (loading metres)",
                 "a (m^3)",
                 "a (10 kg bags)",
                 "a (1200 mm pallets)",
                 "a (40 ft containers)"});
  expect_factor(kRent, 1,
                {"a ($/year)", "a (EUR p.a.)", "a (EUR p. a.)", "a (cost centre)", "a (2026 prices)", "Open cost",
                 "a (R$)", "Total rent", "a (incl. VAT)", "a (at 100% use)", "a (M&E incl.)"});
  expect_factor(kPrice, 1,
                {"a ($/t)", "a (€/m3)", "a ($ per cu m)", "a (USD/pallet)", "a ($/m)", "From/To", "Sum of cost"});
  expect_factor(kLength, 1, {"a (km)", "a (road km)", "a (kilometres, one way)"});
}

TEST(Units, WhatCannotBeConvertedIsObjectedTo) {
  for (const char* header : {"a (m)", "a (mil)", "a (%)", "a (MM)"})
    EXPECT_NE(read_unit(header, kLoad, true).objection, "") << header;
  for (const char* header : {"a ($/km)", "km", "Distance (miles)", "Drive time (hours)"})
    EXPECT_NE(read_unit(header, kPrice, true).objection, "") << header;
  for (const char* header : {"a (min)", "a (hours)", "Duration (s)"})
    EXPECT_NE(read_unit(header, kLength, true).objection, "") << header;
}

using TableUnits = ShopTables;

TEST_F(TableUnits, AMultipleIsConvertedOnceAndToldOf) {
  EXPECT_EQ(read({{"dcs.csv", "dc,fixed_cost (TEUR)\nNorth,0.1\nSouth,2\n"}}).dcs[1].fixed_cost, 2000);
  EXPECT_THAT(warnings_, HasSubstr("'fixed_cost (TEUR)' are multiplied by 1,000"));
  for (const auto& [scale, cost] :
       std::map<std::string, double>{{"", 2000}, {"1000", 2000}, {"1", 2}, {"12000", 24000}})
    EXPECT_EQ(read({{"dcs.csv", "dc,Rent k$\nNorth,0.1\nSouth,2\n"},
                    {"mapping.csv", mapping("dcs,fixed_cost,Rent k$," + scale + "\n")}})
                  .dcs[1]
                  .fixed_cost,
              cost);
  EXPECT_THAT(fault({{"dcs.csv", "All amounts in thousands\n\ndc,fixed_cost\nNorth,1\nSouth,2\n"}}),
              HasSubstr("dcs,fixed_cost,fixed_cost,FACTOR"));
  EXPECT_THAT(fault({{"dcs.csv", "dc,fixed_cost\nNorth,1\nSouth,2\n\nNote: in k$\n"}}),
              HasSubstr("row 5: 'Note: in k$'"));
  EXPECT_EQ(fault({{"dcs.csv", "DCs for 2 million homes within 100 miles\n\ndc,fixed_cost\nNorth,1\nSouth,2\n"}}),
            "(no error)");
}

TEST_F(TableUnits, TheCornerOfAMatrixSaysWhatItHolds) {
  const std::string cells = ",Bakery,Grocer,Hotel\nNorth,100,200,400\nSouth,500,300,100\n";
  const std::pair<const std::string, std::string> rates{"rates.csv", "leg,cost_per_km\ncustomer,0.01\n"};
  EXPECT_DOUBLE_EQ(read({{"customer_lanes.csv", ""}, {"customer_distances.csv", "miles" + cells}, rates})
                       .customer_leg.lanes[0]
                       .unit_cost,
                   1.609344);
  EXPECT_DOUBLE_EQ(read({{"customer_lanes.csv", "Distance (m)" + cells}, rates}).customer_leg.lanes[0].distance, 0.1);
  EXPECT_DOUBLE_EQ(read({{"customer_lanes.csv", "cents per kg" + cells}}).customer_leg.lanes[0].unit_cost, 1);
  EXPECT_THAT(fault({{"customer_lanes.csv", "km" + cells}, rates}), HasSubstr("customer_distances"));
}

TEST_F(TableUnits, ColumnsThatDisagreeAreRefusedWithTheLineThatConverts) {
  const auto files = [](const std::string& rent, const std::string& capacity, const std::string& quantity) {
    return Files{{"dcs.csv", "dc,fixed_cost (" + rent + "),capacity (" + capacity + ")\nNorth,100,50\nSouth,120,50\n"},
                 {"demand.csv", "customer,quantity (" + quantity + ")\nBakery,20\nGrocer,25\nHotel,30\n"}};
  };
  EXPECT_THAT(fault(files("$/month", "t", "t/year")), HasSubstr("dcs,fixed_cost,fixed_cost ($/month),12"));
  EXPECT_THAT(fault(files("$", "t/week", "t p.a.")), HasSubstr("by the week"));
  EXPECT_THAT(fault(files("$", "pallets", "t")), HasSubstr("or 1 if they are the same"));
  Files mixed = files("$", "t", "kg");
  EXPECT_THAT(fault(mixed), HasSubstr("demand,quantity,quantity (kg),0.001"));
  mixed["products.csv"] = "product,weight\nproduct,0.001\n";
  EXPECT_EQ(fault(mixed), "(no error)");
  mixed["products.csv"] = "";
  mixed["mapping.csv"] = mapping("demand,quantity,quantity (kg),0.001\n");
  EXPECT_EQ(loads(mixed)[0], 0.02);
  EXPECT_THAT(fault({{"dcs.csv", "dc,fixed_cost (EUR),handling_cost\nNorth,100,$1\nSouth,120,$2\n"}}),
              HasSubstr("currency"));
  EXPECT_EQ(fault({{"dcs.csv", "dc,fixed_cost (USD),handling_cost\nNorth,100,$1\nSouth,120,$2\n"}}), "(no error)");
  EXPECT_THAT(fault({{"dcs.csv", "dc,fixed_cost,paid in\nNorth,100,EUR\nSouth,120,PLN\n"}}),
              HasSubstr("row 3, column 'paid in'"));
  EXPECT_THAT(fault({{"demand.csv", "customer,quantity,uom\nBakery,20,kg\nGrocer,25,t\nHotel,30,kg\n"}}),
              HasSubstr("row 3, column 'uom'"));
}

TEST_F(TableUnits, UnderPercentOnlyWhatIsPlainIsRead) {
  const auto levels = [](const std::string& share) {
    return Files{{"service_levels.csv", "distance,share (%)\n5," + share + "\n"},
                 {"customer_lanes.csv", "dc,customer,unit_cost,distance\nNorth,Bakery,1,1\n"}};
  };
  EXPECT_EQ(read(levels("80")).service_levels[0].share, 0.8);
  EXPECT_EQ(read(levels("80%")).service_levels[0].share, 0.8);
  EXPECT_THAT(fault(levels("0.8")), HasSubstr("could be 0.8% or 80%"));
}

}  // namespace
}  // namespace echelon::test
