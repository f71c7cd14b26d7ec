#include <gtest/gtest.h>
#include "cli/browser.hpp"
#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using Report = Browser;

TEST_F(Report, ShowsEveryPartAndAnswersHoverAndSearch) {
  Network net = read_network(example_);
  net.plants[0].name = net.customers[49].name = kMarkup;
  net.dcs[2].name = "<img src=y>";
  write_network(net, at("net"));
  ok({"solve", "net", "--set", "max_open_dcs=4", "--out", "today"});
  ok({"solve", "net", "--baseline", "today"});
  const std::string page = shown("out/report.html", R"(
      document.querySelector(".map .site.plant").dispatchEvent(new MouseEvent("mouseover", {bubbles: true}));
      const search = document.querySelector("input");
      search.value = "sao jose";
      search.dispatchEvent(new Event("input"));)");
  for (const char* part :
       {"37,681,420", "Optimal", "4.34 million less", "leaflet-zoom-animated", "Natural Earth", "Plant, using",
        "&lt;/script&gt;", "Within 400 km", "1 plant at capacity: Caruaru", "Other good sets", "Lower bound",
        "Tabu tenures", "The largest gains", "first plan", "The cores worked for", ">2 rows."}) {
    EXPECT_TRUE(page.find(part) != std::string::npos) << part;
  }
  EXPECT_TRUE(page.find("><img") == std::string::npos && page.find("NaN") == std::string::npos);
  const Json features = Json::parse(text("out/network.geojson"))["features"];
  EXPECT_EQ(features[0]["geometry"]["coordinates"], Json::parse("[-46.99, -18.94]"));
  EXPECT_EQ(features[5]["properties"]["name"], kMarkup);
}

TEST_F(Report, HasATimelineAndAViewOfEachPeriod) {
  Network net = two_dcs();
  net.periods = {{.name = "2030", .demand_factor = 0.6}, {.name = kMarkup, .discount = 0.5}};
  net.dcs[0].existing = true;
  net.dcs[1].opening_cost = 60;
  write_network(net, at("net"));
  ok({"solve", "net"});
  EXPECT_THAT(shown("out/report.html"), AllOf(HasSubstr("What opens and closes when"),
                                              HasSubstr("1 change, which cost"), HasSubstr("Cost by period")));
  const std::string last = shown("out/report.html", R"(
      [...document.querySelectorAll("button")].find((button) => button.textContent.includes("img")).click();)");
  EXPECT_NE(last, shown("out/report.html"));
  EXPECT_THAT(last, AllOf(Not(HasSubstr("><img")), Not(HasSubstr("NaN"))));

  ok({"solve", "net", "--set", "design=fixed"});
  EXPECT_THAT(shown("out/report.html"),
              AllOf(Not(HasSubstr("future")), HasSubstr("Against planning for the mean"), Not(HasSubstr("NaN"))));
}

TEST_F(Report, WithoutCoordinatesHasAFlowDiagram) {
  put("p.txt", "2 3 40 100 40 120 20 25 30 20 50 120 100 75 30");
  ok({"solve", "p.txt", "--format", "holmberg", "--set", "sourcing=split"});
  EXPECT_THAT(shown("out/report.html"), AllOf(HasSubstr("chart diagram"), HasSubstr("split sourcing"),
                                              HasSubstr(">0.8<"), Not(HasSubstr("NaN"))));
  EXPECT_FALSE(fs::exists(at("out/network.geojson")));
}

TEST_F(Report, ShowsTheRulesOnAMapAndInADiagram) {
  Network net = four_echelons();
  net.dcs[0] = {.name = "North", .sizes = {{"small", 10, 20}, {"large", 900, 80}}, .group = 0};
  net.groups = {{"Uplands", 0, 1}};
  net.plants.push_back({.name = "Annex", .fixed_cost = 80});
  net.direct_leg.lanes = {{0, 2, 3}};
  net.customers[1].unmet_cost = 2;
  for (const bool located : {false, true}) {
    net.planar = located;
    for (int at = 0; at < 2 && located; ++at)
      net.dcs[at].location = net.plants[at].location = net.customers[at + 1].location = Location{5.0 * at, 7};
    write_network(net, at(located ? "map" : "diagram"));
    ok({"solve", located ? "map" : "diagram"});
    EXPECT_THAT(shown("out/report.html"),
                AllOf(HasSubstr("North (small)"), HasSubstr("direct from Mill"), HasSubstr("a load of 25"),
                      HasSubstr("closed: Annex"), HasSubstr("most DCs allowed: Uplands"), Not(HasSubstr("NaN")),
                      Not(HasSubstr("undefined"))));
    EXPECT_FALSE(fs::exists(at("out/network.geojson"))) << "kilometres are no degrees";
  }
}

TEST_F(Report, TheFrontierShowsTheMapOfTheCountChosen) {
  put("towns/customers.csv", "customer,latitude,longitude\nA,50,0\nB,51,0\nC,40,9\n");
  put("towns/demand.csv", "customer,quantity\nA,1\nB,3\nC,2\n");
  put("towns/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  ok({"greenfield", "towns", "--dcs", "1..2", "--out", "out"});
  EXPECT_THAT(shown("out/frontier.html",
                    R"([...document.querySelectorAll("button")].find((one) => one.textContent === "2").click();)"),
              AllOf(HasSubstr("Cost with 2 DCs"), HasSubstr("aria-pressed=\"true\">2<"),
                    HasSubstr(">Haywards Heath, Macomer<"), Not(HasSubstr("NaN"))));
}

TEST_F(Report, ShowsHubsCarbonAndFlowLimitsOnAMapAndInADiagram) {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc.tier = 2;
  net.dcs.push_back({.name = "Centre", .serves_customers = false, .co2 = 7});
  net.modes.emplace_back(kMarkup);
  net.transfer_leg = {.lanes = {{2, 0, 1}, {2, 1, 1}, {2, 1, 0, kAnyItem, 1}},
                      .details = {{}, {}, {.co2 = 2, .capacity = 10}}};
  for (const bool located : {false, true}) {
    net.planar = located;
    for (int at = 0; at < 3 && located; ++at) net.dcs[at].location = net.customers[at].location = Location{5.0 * at, 7};
    write_network(net, at(located ? "map" : "diagram"));
    ok({"solve", located ? "map" : "diagram"});
    EXPECT_THAT(
        shown("out/report.html"),
        AllOf(HasSubstr(located ? "site hub" : "Centre → South: 30"), HasSubstr("Between DCs, by &lt;/script"),
              HasSubstr("at its limit of 10"), HasSubstr(">27<"), Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
  }
}

TEST_F(Report, TheTradeoffGivesThePriceOfEachStep) {
  ok({"tradeoff", example_, "--against", "distance", "--points", "3", "--iterations", "30", "--out", "out"});
  EXPECT_THAT(shown("out/frontier.html"),
              AllOf(HasSubstr("Price of each further kilometre"), HasSubstr("point-3/report.html"),
                    Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
}

TEST_F(Report, APacificNetworkIsDrawnInOnePiece) {
  put("net/dcs.csv", "dc,latitude,longitude\nSuva,-18,178\nApia,-14,-172\n");
  put("net/customers.csv", "customer,latitude,longitude\nNadi,-18,177\nPago Pago,-14,-171\n");
  put("net/demand.csv", "customer,quantity\nNadi,1\nPago Pago,1\n");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  ok({"solve", "net"});
  EXPECT_THAT(shown("out/report.html", R"(
      const [suva, apia] = [...document.querySelectorAll(".map .site.dc")].map((dc) => dc.getBoundingClientRect().x);
      document.querySelector("main").append(apia > suva ? "Apia lies east" : "Apia lies west");)"),
              HasSubstr("Apia lies east"));
}

TEST_F(Report, OfALargeNetworkStaysSmall) {
  ok({"generate", "--dcs", "100", "--customers", "1000", "--products", "130", "--plants", "5", "--out", "net"});
  ok({"solve", "net", "--iterations", "1", "--searches", "2"});
  EXPECT_LT(fs::file_size(at("out/report.html")), 2'000'000);
  EXPECT_TRUE(shown("out/report.html").find("1,000 rows, of which the first 200") != std::string::npos);
}

TEST_F(Report, TheComparisonShowsTheDcsThatAlwaysOpen) {
  put("table.csv", "scenario,edit,item,value\n<img src=x>,close,Campinas,\nfew,max_open_dcs,,1\n");
  ok({"scenarios", example_, "table.csv", "--out", "out"});
  EXPECT_THAT(shown("out/comparison.html"), AllOf(Not(HasSubstr("safe to commit")), HasSubstr(">&lt;img src=x&gt;</a>"),
                                                  HasSubstr("it takes at least 4 DCs"), Not(HasSubstr("NaN"))));
  put("table.csv", "scenario,edit,item,value\nforced,open,Curitiba,\n");
  ok({"scenarios", example_, "table.csv", "--out", "out"});
  EXPECT_THAT(shown("out/comparison.html"),
              AllOf(HasSubstr("<b class=\"good\">Recife</b>"), HasSubstr("safe to commit"),
                    Not(HasSubstr("<b class=\"good\">Curitiba</b>"))));
}

}  // namespace
}  // namespace echelon::test
