#pragma once

#include <unistd.h>

#include <string>
#include <vector>

#include "cli/program.hpp"

namespace echelon::test {

inline constexpr const char* kMarkup = "</script><img src=x onerror=\"document.title='run'\"><!--";

/// Opens the program's pages in headless Chromium.
class Browser : public Program {
 protected:
  void SetUp() override {
    if (lacks({"chromium", "--version"})) GTEST_SKIP() << "SKIPPED: chromium is not installed";
  }

  /// What becomes of the page, after `script` has acted as its reader.
  std::string shown(const std::string& page, const std::string& script = "") {
    put("page.html", text(page) + "<script>" + script + "</script>");
    return main_element();
  }

  /// The value of a JavaScript expression on the page. It stands in a frame, since no window is as narrow as a phone.
  Json measured(const std::string& page, const std::string& expression, int width = 1300) {
    put("framed.html", text(page) + "<script>window.measured = JSON.stringify(" + expression + ");</script>");
    put("page.html",
        "<main></main><iframe src=framed.html height=900 width=" + std::to_string(width) +
            " onload=\"document.querySelector('main').textContent = this.contentWindow.measured\"></iframe>");
    return Json::parse(main_element().substr(std::string("<main>").size()));
  }

  /// `paper` is as in CSS.
  int printed_pages(const std::string& page, const std::string& paper) {
    put("page.html", text(page) + "<style>@page { size: " + paper + "; }</style>");
    browse({"--print-to-pdf=" + at("page.pdf").string()});
    const std::string pdf = text("page.pdf");
    int pages = 0;
    for (std::size_t at = 0; (at = pdf.find("/Type /Page\n", at + 1)) != std::string::npos;) ++pages;
    return pages;
  }

 private:
  std::string main_element() {
    const std::string dom = browse({"--window-size=1300,900", "--allow-file-access-from-files", "--dump-dom"});
    const std::size_t begin = dom.find("<main");
    return dom.substr(begin, dom.find("</main>") - begin);
  }

  std::string browse(std::vector<std::string> command) {
    command.insert(command.begin(),
                   {"chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                    "--disable-background-networking", "--disable-component-update", "--disable-sync",
                    "--hide-scrollbars", "--enable-logging=stderr", "--user-data-dir=" + at("profile").string()});
    if (geteuid() == 0) command.emplace_back("--no-sandbox");
    command.push_back("file://" + at("page.html").string());
    const Outcome outcome = run(command);
    EXPECT_THAT(outcome.err, Not(HasSubstr("CONSOLE"))) << "a script failed, or the page reached for the network";
    return outcome.out;
  }
};

}  // namespace echelon::test
