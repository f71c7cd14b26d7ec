#include "workbench/study.hpp"

#include <algorithm>

#include "files/io/option_words.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"
#include "workbench/sheets.hpp"
#include "workbench/what_ifs.hpp"

namespace echelon::workbench {
namespace {

namespace fs = std::filesystem;

std::string checked_run(const std::string& name) {
  if (!is_run_name(name)) throw InputError("there is no run " + quote(name));
  return name;
}

Json checked_reading(const Json& request) {
  const std::string encoding = request.value("encoding", "");
  const std::string decimal = request.value("decimal", "");
  if (!decimal.empty()) decimal_mark_named("the decimal mark", decimal);
  if (!std::ranges::all_of(
          encoding, [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '-' || letter == '_'; }))
    throw InputError(quote(encoding) + " is not the name of an encoding");
  return {{"encoding", encoding}, {"decimal", decimal}};
}

bool has_plan(const StudyFolder& folder, const std::string& run) {
  return is_run_name(run) && fs::exists(folder.own(run + "/summary.json"));
}

void enter_run(const std::string& kind, const RunOrder& order, bool replaces_step, Json& ledger) {
  if (kind == "why") {
    ledger["explanations"][order.start] = order.run;
  } else if (kind != "what-if") {
    ledger[kind] = order.run;
    if (kind == "plan" && has_plan(order.folder, order.run)) ledger["last_found"] = order.run;
  } else if (replaces_step && !ledger["steps"].empty()) {
    ledger["steps"].back() = order.run;
  } else {
    ledger["steps"].push_back(order.run);
  }
}

}  // namespace

std::shared_ptr<Job> Study::job() const {
  const std::scoped_lock lock(job_mutex_);
  return job_;
}

Json Study::state() const {
  // In this order, a job that has ended is in the ledger.
  const std::shared_ptr<Job> last = job();
  Json state{{"job", last ? last->state() : Json()}};
  if (state["job"].contains("error")) state["job"]["error"] = folder_.without_root(state["job"]["error"]);
  state.update(folder_.ledger());
  state.update({{"study", folder_.root().filename().string()}, {"stamp", stamp_of(folder_)}});
  return state;
}

std::shared_ptr<const Reading> Study::reading() {
  const std::scoped_lock lock(reading_mutex_);
  if (!reading_ || reading_->stamp != stamp_of(folder_))
    reading_ = std::make_shared<const Reading>(read_study(folder_, options_.cancel));
  return reading_;
}

Json Study::rows(const std::string& source, std::int64_t first_row) { return Sheets(folder_).page(source, first_row); }

std::string Study::view(const std::string& run) const {
  const std::shared_ptr<Job> last = job();
  const Json state = last ? last->state() : Json::object();
  if (state.value("run", "") == run && state["has_ended"] == false && last->view()) return *last->view();
  return read_file(folder_.own(checked_run(run) + "/view.json"));
}

void Study::add_file(const std::string& name, const Upload& upload) {
  const fs::path plain = keyword(fs::path(name).extension().string()) == ".gz" ? fs::path(name).stem() : fs::path(name);
  if (!is_one_of(keyword(plain.extension().string()), ".csv .tsv .txt .xlsx .xlsm .geonames"))
    throw InputError(name + ": is neither a text table nor an .xlsx workbook; save it as one of those");
  const std::scoped_lock lock(acting_);
  StagedFiles files;
  files.open(folder_.place_for(name));
  if (!upload([&](std::string_view piece) { files.write(piece); })) throw InputError(name + ": did not arrive whole");
  folder_.claim(name, "dropped");
  files.commit();
}

Json Study::change_files(const std::string& action, const Json& request) {
  if (request.at("stamp") != stamp_of(folder_))
    throw InputError(
        "the study's files have changed since this was shown, so nothing was saved; look again, and repeat it");
  if (action == "sheet") return {{"source", Sheets(folder_).save_sheet(request.at("source"), request.at("rows"))}};
  if (action == "mapping") Sheets(folder_).save_mapping(request.at("lines"));
  if (action == "remove") folder_.remove(request.at("file"));
  if (action == "reading") folder_.change_ledger([&](Json& ledger) { ledger["reading"] = checked_reading(request); });
  return {{"stamp", stamp_of(folder_)}};
}

void Study::change_what_ifs(const std::string& action, const Json& request) {
  end_job(action != "keep");
  const std::string name = composed(trimmed(request.value("name", "")));
  if (action == "keep" && (name.empty() || keyword(name) == "base"))
    throw InputError("give it a name, other than 'base'");
  folder_.change_ledger([&](Json& ledger) {
    Json& steps = ledger["steps"];
    if (action == "undo" && !steps.empty()) steps.erase(steps.size() - 1);
    if (action == "reset") steps = Json::array();
    if (action == "show" && ledger["kept"].contains(name)) steps.push_back(ledger["kept"][name]);
    if (action == "forget") ledger["kept"].erase(name);
    if (action == "keep") {
      if (ledger["kept"].contains(name) && !request.value("replaces", false))
        throw InputError(quote(name) + " is kept already; give this one another name");
      if (std::ranges::count(steps, request.at("run")) == 0) throw InputError("that what-if has been undone");
      ledger["kept"][name] = request["run"];
    }
    if (is_one_of(action, "keep forget")) write_kept(folder_, ledger["kept"]);
  });
  folder_.remove_unused_runs();
}

std::string Study::last_run_with_plan(bool of_steps) const {
  const Json ledger = folder_.ledger();
  std::vector<std::string> runs{ledger["last_found"]};
  if (of_steps) std::ranges::copy(ledger["steps"], std::back_inserter(runs));
  std::erase_if(runs, [&](const std::string& run) { return !has_plan(folder_, run); });
  return runs.empty() ? "" : runs.back();
}

RunOrder Study::order_for(const std::string& kind, const Json& request) {
  RunOrder order{folder_, reading(), "", options_};
  if (!order.reading->network) throw InputError("the tables cannot be read yet; mend them under Data");
  if (kind == "today" && order.reading->network->today.empty()) throw InputError("the study has no table today");
  order.options.time_limit = request.value("seconds", kDefaultTimeLimit);
  resolved(order.options);
  order.run = folder_.new_run_name(kind);
  if (kind == "what-if") {
    order.edits = request.at("edits");
    order.scenario = write_what_if(folder_, *order.reading, order.run, order.edits);
  } else if (kind == "why") {
    order.start = checked_run(request.at("run"));
    order.edits = Json::parse(view(order.start)).at("edits");
    if (!order.edits.empty()) order.scenario = write_what_if(folder_, *order.reading, order.run, order.edits);
  }
  return order;
}

void Study::begin(const std::string& kind, const Json& request) {
  // The job goes on unless the new one is sound.
  RunOrder order = order_for(kind, request);
  end_job(true);
  folder_.remove_unused_runs();
  if (is_one_of(kind, "plan what-if")) order.start = last_run_with_plan(kind == "what-if");
  const Json about{{"run", order.run},
                   {"kind", kind},
                   {"edits", order.edits},
                   {"sentences", order.scenario.sentences},
                   {"seconds", *order.options.time_limit}};
  const auto work = [this, kind, order, replaces_step = request.value("replaces", false)](Job& job) {
    (kind == "today" ? cost_today : (kind == "why" ? explain_run : solve_run))(order, job);
    folder_.change_ledger([&](Json& ledger) { enter_run(kind, order, replaces_step, ledger); });
  };
  const std::scoped_lock lock(job_mutex_);
  job_ = std::make_shared<Job>(about, work);
}

void Study::end_job(bool hurries) {
  const std::shared_ptr<Job> last = job();
  if (!last) return;
  hurries ? last->hurry() : last->stop();
  last->wait();
}

Json Study::act(const std::string& action, const Json& request) {
  if (action == "stop") {
    if (const std::shared_ptr<Job> last = job()) last->stop();
    return Json::object();
  }
  const std::scoped_lock lock(acting_);
  if (is_one_of(action, "sheet mapping remove reading")) return change_files(action, request);
  if (action == "new-dc") {
    const std::shared_ptr<const Reading> read = reading();
    if (!read->network) throw InputError("the tables cannot be read yet; mend them under Data");
    const Location at{request.at("at").at(0), request.at("at").at(1)};
    return {{"edits", edits_for_new_dc(folder_, *read->network, request.at("name"), at, request.at("like"))}};
  }
  if (is_one_of(action, "today plan what-if why")) {
    begin(action, request);
  } else if (is_one_of(action, "undo reset keep show forget")) {
    change_what_ifs(action, request);
  } else {
    throw InputError("there is no action " + quote(action));
  }
  return Json::object();
}

void Study::close() {
  const std::scoped_lock lock(acting_);
  end_job(true);
}

}  // namespace echelon::workbench
