#include <string>

#include "cli/browser.hpp"
#include "echelon/io.hpp"

namespace echelon::test {
namespace {

class Board : public Browser {
 protected:
  /// The example with 25 open DCs of long names, some of them close together, today's network, unserved customers, a
  /// service level that today misses, and so many periods.
  void write_crowded(int periods) const {
    Network net = read_network(example_);
    net.title = "A study with a title that is long enough to need a second line on a narrow page";
    net.currency = "EUR";
    net.dcs.clear();
    for (int at = 0; at < 25; ++at) {
      const Customer& town = net.customers[at];
      net.dcs.push_back({.name = "Depot of " + town.name,
                         .fixed_cost = 1,
                         .location = town.location,
                         .existing = at < 3,
                         .opening_cost = 1});
    }
    for (int at = 0; at < count(net.customers); ++at) {
      net.customers[at].max_lead_time = net.customers[at].max_distance = kUnlimited;
      net.today.push_back({at, at % 3});
    }
    net.max_open_dcs.reset();
    net.min_open_dcs = 25;
    net.customers.back().unmet_cost = 0;
    net.service_levels = {{300, 0.5}};
    for (int at = 0; at < periods; ++at) net.periods.push_back({.name = "Year " + std::to_string(2030 + at)});
    fs::remove_all(at("net"));
    write_network(net, at("net"));
  }

  void expect_fit_on_a_phone(const std::string& page) {
    // A table may be wider inside a box that scrolls, and a map inside its frame.
    const Json found = measured(page, R"((document.querySelectorAll("details").forEach((one) => (one.open = true)), [
        innerWidth, document.documentElement.scrollWidth,
        [...document.querySelectorAll("main *")].filter((one) => !one.parentElement.closest(".scroll, .map, svg") &&
          one.getBoundingClientRect().right > 390).map((one) => one.tagName)]))",
                                390);
    EXPECT_EQ(found, Json::parse("[390, 390, []]")) << page;
  }
};

TEST_F(Board, TheReportOpensWithTheRecommendationInTheStudysUnits) {
  ok({"solve", example_, "--baseline", in_project("instances/example-today"), "--set", "currency=R$", "--set",
      "title=Plan <b>2027"});
  const std::string page = shown("out/report.html");
  for (const char* words :
       {"<h1>Plan &lt;b&gt;2027</h1>", "Open Campinas, Goiânia, Campo Grande and Teresina. Close São Paulo,",
        "It costs R$37.7 million: R$2.21 million less than today's network, or 5.5%.", "gives R$28,000 of that",
        "No plan costs less", "Reassign customers", "class=\"border\" d=\"M", "class=\"town\"", ">Manaus<",
        "Dearest customers", "<details><summary>How the plan was found"})
    EXPECT_TRUE(page.find(words) != std::string::npos) << words;
  EXPECT_EQ(printed_pages("out/report.html", "A4"), 2);
  expect_fit_on_a_phone("out/report.html");
}

TEST_F(Board, ACrowdedReportStillPrintsAsTwoPages) {
  write_crowded(12);
  ok({"solve", "net", "--iterations", "4", "--searches", "2"});
  for (const char* paper : {"A4", "letter"}) EXPECT_EQ(printed_pages("out/report.html", paper), 2) << paper;
  expect_fit_on_a_phone("out/report.html");
  EXPECT_EQ(echelon({"evaluate", "net", "--out", "today"}).status, 3);
  EXPECT_THAT(shown("today/report.html"),
              AllOf(HasSubstr("Not feasible. This plan breaks"), Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
}

TEST_F(Board, EveryOpenDcHasALabelOfItsOwnAndAnotherColourThanItsNeighbour) {
  write_crowded(0);
  ok({"solve", "net", "--iterations", "4", "--searches", "2"});
  const std::string labels_and_collisions =
      R"js([...document.querySelectorAll("svg.still, svg.labels")].slice(1).map((map) => {
      const boxes = [...map.querySelectorAll("text")].map((label) => label.getBoundingClientRect());
      const collides = (a) => boxes.some((b) => a !== b && overlap(a, b));
      return [map.querySelectorAll("text.place:not(.plant)").length, boxes.filter(collides).length];
    }))js";
  const Json maps = measured("out/report.html", labels_and_collisions);
  ASSERT_EQ(count(maps), 2);
  for (const Json& map : maps) EXPECT_EQ(map, Json({25, 0}));
  const std::string like_a_neighbour = R"js(((marks) => marks.filter((a) => {
      const distance = (b) => Math.hypot(a.cx.baseVal.value - b.cx.baseVal.value, a.cy.baseVal.value - b.cy.baseVal.value);
      const nearest = marks.filter((b) => b !== a).sort((b, c) => distance(b) - distance(c)).slice(0, 3);
      return nearest.some((b) => b.getAttribute("fill") === a.getAttribute("fill"));
    }).length)([...document.querySelectorAll("svg.still")[1].querySelectorAll("circle.mark")]))js";
  EXPECT_EQ(measured("out/report.html", like_a_neighbour), 0);
  EXPECT_THAT(shown("out/report.html"), HasSubstr("class=\"unserved\" d=\"M"));
}

TEST_F(Board, ShowsTheLimitsOfEveryPeriodAndWhatWasAssumed) {
  put("net/dcs.csv", "dc,fixed_cost,capacity,x,y,manager\nWest,10,20,0,0,Kim\n");
  put("net/customers.csv", "customer,x,y\nA,30,0\n");
  put("net/demand.csv", "customer,quantity\nA,10\n");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  put("net/periods.csv", "period,demand_factor\nJune,1\nJuly,2\nAugust,1\n");
  ok({"solve", "net", "--set", "design=fixed"});
  const Json printed =
      measured("out/report.html", "[...document.querySelectorAll('.sheet')].map((one) => one.innerText)");
  EXPECT_THAT(printed.dump(), AllOf(HasSubstr("West (July)"), HasSubstr("over all periods"),
                                    HasSubstr("'manager' is ignored"), Not(HasSubstr("future"))));
  EXPECT_EQ(printed_pages("out/report.html", "letter"), 2);
}

TEST_F(Board, TodaysMapDrawsAFlowAsStrongAsItsShare) {
  put("net/dcs.csv", "dc,fixed_cost,x,y\nWest,10,0,0\nEast,10,100,40\n");
  put("net/customers.csv", "customer,x,y\nA,30,0\n");
  put("net/demand.csv", "customer,quantity\nA,100\n");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  put("net/today.csv", "customer,dc,quantity\nA,West,99\nA,East,1\n");
  ok({"solve", "net"});
  const Json strengths = measured("out/report.html", R"(
      [...document.querySelector("svg.still").querySelectorAll("path[stroke-width='0.6']")]
        .map((line) => getComputedStyle(line)).map((style) => style.opacity * style.strokeOpacity).sort())");
  ASSERT_EQ(count(strengths), 2);
  EXPECT_LT(10 * strengths[0].get<double>(), strengths[1].get<double>());
}

TEST_F(Board, TheComparisonHasMapsEditsInWordsAndDifferences) {
  put("table.csv", "scenario,edit,item,value\nDear,scale_freight,customer,1.3\nFire,outage,Campo Grande,\n");
  ok({"scenarios", example_, "table.csv", "--baseline", in_project("instances/example-today"), "--out", "out"});
  EXPECT_THAT(shown("out/comparison.html"),
              AllOf(HasSubstr("The cost of customer freight rises by 30%."), HasSubstr("Campo Grande is out of action"),
                    HasSubstr("Mean km"), HasSubstr("Saving on today"), HasSubstr("float dearer"),
                    Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
  EXPECT_EQ(measured("out/comparison.html", "document.querySelectorAll('svg.still').length"), 4);
  expect_fit_on_a_phone("out/comparison.html");
}

TEST_F(Board, TheExplanationAndTheFrontierFitAPhoneAndKeepTextAsText) {
  Network net = read_network(example_);
  net.dcs[0].name = net.plants[0].name = kMarkup;
  write_network(net, at("net"));
  ok({"greenfield", "net", "--dcs", "6", "--baseline", in_project("instances/example-today"), "--out", "out"});
  ok({"explain", "net", "out/dcs-6", "--set", "max_open_dcs=6", "--out", "out"});
  EXPECT_THAT(shown("out/explanation.html"),
              AllOf(HasSubstr("Why each site is open"), HasSubstr("&lt;/script&gt;"), HasSubstr("The most DCs"),
                    HasSubstr(">1,330<"), Not(HasSubstr("><img")), Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
  EXPECT_THAT(shown("out/frontier.html"), HasSubstr("Today's network costs 39.9 million with 6 DCs"));
  for (const char* page : {"out/explanation.html", "out/frontier.html"}) expect_fit_on_a_phone(page);
}

}  // namespace
}  // namespace echelon::test
