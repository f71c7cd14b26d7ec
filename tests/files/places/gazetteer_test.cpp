#include "files/places/gazetteer.hpp"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "files/shop_tables.hpp"

namespace echelon::test {
namespace {

void expect_place(const Gazetteer& gazetteer, const std::vector<Address>& addresses, double latitude,
                  double longitude) {
  for (const Address& address : addresses) {
    const Gazetteer::Answer answer = gazetteer.find(address);
    EXPECT_NEAR(answer.location.value_or(Location{}).latitude, latitude, 0.1)
        << address.postcode << address.city << answer.remark;
    EXPECT_NEAR(answer.location.value_or(Location{}).longitude, longitude, 0.1) << address.postcode << address.city;
  }
}

TEST(Gazetteers, FindATownByAnyOfItsNames) {
  const Gazetteer all({});
  expect_place(all,
               {{"", "München"},
                {"", "MUNICH"},
                {"", "Muenchen", "Bayern", "Deutschland"},
                {"", "munchen", "BY", "DEU"},
                {"", "Munich, Germany"}},
               48.14, 11.58);
  expect_place(all, {{"", "Sao Paulo", "SP", "Brasil"}, {"", "SÃO PAULO", "", "BR"}}, -23.55, -46.63);
  expect_place(all,
               {{"", "St. Louis", "MO"},
                {"", "Saint Louis", "Missouri", "USA"},
                {"", "St Louis, MO", "", "US"},
                {"", "St. Louis, MO, US"}},
               38.63, -90.2);
  expect_place(all, {{"", "Lodz"}, {"", "Łódź", "", "Polska"}}, 51.76, 19.46);
  expect_place(all, {{"", "Wien"}, {"", "Vienna", "", "AT"}}, 48.21, 16.37);
  expect_place(all, {{"", "London", "ON", "Canada"}}, 42.98, -81.24);
  expect_place(all, {{"", "London", "", "UK"}}, 51.51, -0.12);
  expect_place(all, {{"", "New York", "NY"}, {"", "NYC"}}, 40.71, -74.01);
  expect_place(all, {{"", "Washington", "DC"}}, 38.9, -77.04);
  expect_place(all, {{"", "東京"}, {"", "Tokyo"}}, 35.69, 139.69);
  expect_place(all, {{"", "Wall", "SD"}}, 43.99, -102.24);
}

TEST(Gazetteers, FindAZipCodeAsSpreadsheetsLeaveIt) {
  expect_place(Gazetteer({}),
               {{"02108", "", "", "US"},
                {"2108", "", "", "US"},
                {"2108.0", "", "MA"},
                {"02108-1234", "Boston"},
                {"21081234", "", "", "United States"}},
               42.36, -71.06);
  expect_place(Gazetteer({}), {{"901", "", "PR", "US"}, {"901", "San Juan", "", "US"}, {"00901", "", "", "PR"}}, 18.47,
               -66.1);
  expect_place(Gazetteer({}), {{"10115", "Berlin", "", "DE"}}, 52.52, 13.41);
}

TEST(Gazetteers, TakeNoNamesakeForThePlaceThatIsMeant) {
  const Gazetteer all({});
  expect_place(all, {{"", "Franklin", "TX", "US"}}, 31.03, -96.49);
  expect_place(all, {{"", "San Juan", "PR", "US"}, {"", "San Juan, Puerto Rico"}, {"", "San Juan, PR", "", "US"}},
               18.47, -66.11);
  expect_place(all, {{"", "Cariacica", "ES", "BR"}}, -20.26, -40.42);
  expect_place(all,
               {{"", "Busan", "", "Korea, Republic of"},
                {"", "Busan", "", "Korea (the Republic of)"},
                {"", "Busan", "", "Republic of Korea"}},
               35.1, 129.04);
  for (const Address& address : {Address{"53949", "Dahlem", "", "DE"}, Address{"D-15236", "Frankfurt"}}) {
    EXPECT_FALSE(all.find(address).location) << address.city;
    EXPECT_THAT(all.find(address).remark, AllOf(HasSubstr(address.postcode), HasSubstr("export/zip/DE.zip")));
  }
  EXPECT_THAT(all.find({"04109", "Leipzig", "", "DE"}).remark,
              AllOf(HasSubstr("04109"), HasSubstr("stands at 'Leipzig")));
  EXPECT_THAT(all.find({"60601", "Tulsa", "", "US"}).remark, HasSubstr("far from 'Tulsa'"));
  EXPECT_FALSE(all.find({"", "Frankfurt", "11", "DE"}).remark.empty()) << "GeoNames' own number of Brandenburg";
  EXPECT_THAT(all.find({"A-1010", "", "", "DE"}).remark, HasSubstr("one of AT"));
}

TEST(Gazetteers, PutWhatIsKnownOnlyRoughlyAtItsCentre) {
  const Gazetteer all({});
  expect_place(all,
               {{"606", "Chicago", "", "US"}, {"606xx", "", "", "US"}, {"606", "", "IL"}, {"606", "", "", "US", true}},
               41.86, -87.67);
  EXPECT_THAT(all.find({"606", "", "", "US"}).remark, AllOf(HasSubstr("00606"), HasSubstr("606xx")));
  const auto km_from = [&](const Address& address, const Location& centre) {
    return straight_km({}, all.find(address).location.value_or(Location{}), centre);
  };
  // The census's centres of population.
  EXPECT_LT(km_from({"", "", "Nevada", "US"}, {37.0, -116.2}), 60);
  EXPECT_LT(km_from({"", "", "OH", "US"}, {40.44, -82.8}), 60);
  EXPECT_LT(km_from({"", "", "", "Iceland"}, {64.15, -21.9}), 60) << "nearly all live around Reykjavik";
  EXPECT_FALSE(all.find({"", "", "WA"}).location) << "Washington, or Western Australia";
}

TEST(Gazetteers, RefuseWhatIsUnknownOrAmbiguousAndListTheCandidates) {
  const Gazetteer all({});
  const auto refusal = [&](const Address& address) {
    return all.find(address).location ? "" : all.find(address).remark;
  };
  EXPECT_THAT(refusal({"", "Springfield", "", "US"}),
              AllOf(HasSubstr("Springfield, MO"), HasSubstr("Springfield, IL")));
  EXPECT_THAT(refusal({"", "Paris"}), HasSubstr("Paris, TX"));
  EXPECT_THAT(refusal({"", "Cologne"}), HasSubstr("DE"));
  EXPECT_THAT(refusal({"", "Seattle", "OR"}), HasSubstr("only 'Seattle, WA, US'"));
  EXPECT_THAT(refusal({"", "Cincinatti", "", "US"}), HasSubstr("is not known"));
  EXPECT_THAT(refusal({"", "Pittsburh", "", "US"}), HasSubstr("did you mean 'Pittsburgh, PA"));
  EXPECT_THAT(refusal({"10115"}), HasSubstr("needs its country"));
  EXPECT_THAT(refusal({"10115", "", "", "DE"}), HasSubstr("--places"));
  EXPECT_THAT(refusal({"", "Lyon", "", "Gaul"}), HasSubstr("no country"));
}

class Addresses : public ShopTables {
 protected:
  static Files by_rates(const std::string& customers) {
    return {{"customer_lanes.csv", ""},
            {"rates.csv", "leg,cost_per_km\ncustomer,1\n"},
            {"customers.csv", customers},
            {"dcs.csv", "dc,latitude,longitude\nNorth,52,10\n"}};
  }
};

TEST_F(Addresses, AUsersFileComesFirst) {
  put("own.txt",
      "DE\t01067\tDresden\tSachsen\tSN\t\t\t\t\t51.0\t13.7\t4\nDE\t01067\tDresden\tSachsen\tSN\t\t\t\t\t51.2\t13.9\t4\n"
      "GB\tSW1A\tLondon\tEngland\tENG\t\t\t\t\t51.5\t-0."
      "14\t4\n1\tLyon\tLyon\t\t10\t20\tP\tPPL\tFR\t\t84\t\t\t\t5\t\t\t\t\n");
  const Gazetteer own({at("own.txt")});
  expect_place(own, {{"1067"}, {"01067", "", "", "DE"}}, 51.1, 13.8);
  expect_place(own, {{"SW1A 1AA"}, {"sw1a1aa", "", "", "UK"}}, 51.5, -0.14);
  expect_place(own, {{"", "Lyon"}}, 10, 20);
  put("bad.txt", "01067,51,13\n");
  EXPECT_THAT(input_error([&] { const Gazetteer bad({at("bad.txt")}); }), HasSubstr("bad.txt, row 1"));
}

TEST_F(Addresses, PostcodesAreFoundAsPeopleWriteThem) {
  std::string rows;
  int north = 0;
  for (const char* code : {"NL\t1012", "DE\t80331", "LV\tLV-1010", "FR\t69251 CEDEX 09", "GB\tE14", "CA\tM5V",
                           "BR\t01000-000", "SE\t114 55", "FI\t00100", "GB\tE1", "BR\t06000-000"})
    rows += fmt::format("{}\tSomewhere\t\t\t\t\t\t\t{}\t5\t4\n", code, ++north);
  put("own.txt", rows);
  const Gazetteer own({at("own.txt")});
  const std::vector<std::vector<Address>> spellings{{{"1012AB", "", "", "NL"}, {"NL-1012 ab"}},
                                                    {{"D-80331"}, {"DE 80331", "", "", "DE"}, {"80xxx", "", "", "DE"}},
                                                    {{"LV-1010"}, {"1010", "", "", "LV"}, {"LV1010", "", "", "LV"}},
                                                    {{"69251", "", "", "FR"}, {"F-69251 Cedex 09"}},
                                                    {{"e145ab", "", "", "GB"}, {"E14 5AB"}},
                                                    {{"M5V 2T6", "", "", "CA"}},
                                                    {{"04538-132", "", "", "BR"}},
                                                    {{"11455", "", "", "SE"}, {"S-114 55"}},
                                                    {{"100", "", "", "FI"}, {"FIN-00100"}},
                                                    {{"E14AB", "", "", "GB"}}};
  for (int at = 0; at < count(spellings); ++at) expect_place(own, spellings[at], at + 1, 5);
}

TEST_F(Addresses, AFileOfGeoNamesAmongTheTablesIsUsedAndEachSiteIsAccountedFor) {
  Files files =
      by_rates("customer,postcode,city,country\nBakery,53949,Dahlem,DE\nGrocer,,Kassel,DE\nHotel,,,Belgium\n");
  EXPECT_THAT(fault(files), HasSubstr("row 2, column city: the postcode '53949' of DE is not known"));
  std::vector<std::string> told;
  options_.on_placement = [&](const Placement& one) { told.push_back(one.site + " by " + one.placed_by); };
  files["DE.txt"] = "DE\t53949\tDahlem\tNordrhein-Westfalen\tNW\t\t\t\t\t50.39\t6.55\t4\n";
  EXPECT_EQ(read(files).customers[0].location.value_or(Location{}).latitude, 50.39);
  EXPECT_THAT(told,
              testing::ElementsAre("North by coordinates", "Bakery by postcode", "Grocer by town", "Hotel by country"));
  EXPECT_THAT(warnings_,
              AllOf(HasSubstr("row 4, column country: the site is known only by"), Not(HasSubstr("DE.txt"))));
}

TEST_F(Addresses, AMovedSiteStandsThereWhateverItsRowSays) {
  Files files = by_rates("customer,city,country\nBakery,Nowhere at all,DE\nGrocer,Kassel,DE\nHotel,Kassel,DE\n");
  const std::string moves = "kind,site,latitude,longitude\ncustomer,Bakery,50.5,6.5\ndc,North,-3,4\n";
  files["moved_sites.csv"] = moves;
  const Network net = read(files);
  EXPECT_EQ(net.customers[0].location, (Location{50.5, 6.5}));
  EXPECT_EQ(net.customers[0].country, "DE");
  EXPECT_EQ(net.dcs[0].location, (Location{-3, 4}));
  files["moved_sites.csv"] = moves + "dc,Bakery,1,1\n";
  EXPECT_THAT(fault(files), HasSubstr("moved_sites.csv, row 4, column site: the dcs table has no 'Bakery'"));
  files["moved_sites.csv"] = moves + "dc,North,1,1\n";
  EXPECT_THAT(fault(files), HasSubstr("row 4, column site: an earlier row moves this site too"));
}

TEST_F(Addresses, AColumnOfZipPrefixesIsReadAsSuchAndAFilledInCountryPlacesNobody) {
  Files files = by_rates("customer,postcode\nBakery,606\nGrocer,21\nHotel,554\n");
  files["mapping.csv"] = mapping("customers,country,,,US\n");
  const Network net = read(files);
  EXPECT_NEAR(net.customers[0].location.value_or(Location{}).longitude, -87.7, 0.2);
  EXPECT_NEAR(net.customers[1].location.value_or(Location{}).longitude, -71.1, 0.2);
  files["customers.csv"] = "customer,postcode\nBakery,60601\nGrocer,\nHotel,55401\n";
  EXPECT_THAT(fault(files), HasSubstr("'Grocer' needs coordinates"));
}

TEST_F(Addresses, CountOnlyWithoutCoordinatesAndFailOnlyIfAPriceNeedsThem) {
  const std::string customers = "customer,city,latitude,longitude\nBakery,Hamburg,,\nGrocer,Nowhere,50,8\nHotel,";
  options_.settings = {{"country", "DE"}};
  const Network net = read(by_rates(customers + "Kiel,,\n"));
  EXPECT_NEAR(net.customers[0].location.value_or(Location{}).latitude, 53.56, 0.05);
  EXPECT_EQ(net.customers[1].location.value_or(Location{}).latitude, 50);
  EXPECT_THAT(fault(by_rates(customers + "Xyzzy,,\n")),
              HasSubstr("row 4, column city: the town 'Xyzzy' is not known in DE"));
  EXPECT_THAT(warnings_of({{"customers.csv", customers + "Xyzzy,,\n"}}), HasSubstr("left off the map"));
}

TEST_F(Addresses, AFaultInTheirColumnsIsAnErrorOnlyIfAPriceRestsOnThem) {
  Files files{{"dcs.csv", "dc,city,city\nNorth,Boise,Akron\nSouth,Reno,Tulsa\n"},
              {"customers.csv", "customer,latitude,longitude\nBakery,40,-115\nGrocer,41,-116\nHotel,42,-117\n"}};
  EXPECT_THAT(warnings_of(files), HasSubstr("city"));
  files.insert({{"customer_lanes.csv", ""}, {"rates.csv", "leg,cost_per_km\ncustomer,1\n"}});
  EXPECT_THAT(fault(files), HasSubstr("city"));
  files["dcs.csv"] = "dc,latitude,longitude,city,city\nNorth,43,-116,Boise,Akron\nSouth,39,-119,Reno,Tulsa\n";
  EXPECT_EQ(fault(files), "(no error)");
}

TEST_F(Addresses, SitesAndDistancesThatDoNotFitGetAWarning) {
  const std::string two = "customer,latitude,longitude\nBakery,53.5,10\nGrocer,50,8\nInn,51,12\nHotel,";
  EXPECT_EQ(warnings_of(by_rates(two + "48,11\n")), "");
  EXPECT_THAT(fault(by_rates(two + "0,0\n")), HasSubstr("customer 'Hotel' stands at 0, 0"));
  EXPECT_THAT(warnings_of(by_rates(two + "-48,11\n")), HasSubstr("customer 'Hotel' ("));
  const auto with_roads = [&](const std::string& distances) {
    Files files = by_rates(two + "48,11\n");
    files["customer_distances.csv"] = "dc,Bakery,Grocer,Hotel\nNorth," + distances + "\n";
    return warnings_of(files);
  };
  EXPECT_THAT(with_roads("200,320,560"), Not(HasSubstr("coordinates give")));
  EXPECT_THAT(with_roads("200000,320000,560000"), HasSubstr("metres"));
  EXPECT_THAT(with_roads("124,199,348"), HasSubstr("miles"));
  EXPECT_THAT(with_roads("200,320,56"), HasSubstr("from 'North' to 'Hotel'"));
  EXPECT_THAT(warnings_of({{"rates.csv", "leg,cost_per_km\nplant,1\n"}}), HasSubstr("its rates are not used"));
}

}  // namespace
}  // namespace echelon::test
