#include "workbench/server.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <future>

#include "files/table/text.hpp"
#include "model/words.hpp"
#include "workbench/assets.hpp"
#include "workbench/first_studies.hpp"
#include "workbench/guard.hpp"
#include "workbench/study.hpp"

namespace echelon::workbench {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
constexpr const char* kJson = "application/json";
constexpr const char* kHtml = "text/html; charset=utf-8";
constexpr const char* kWorkbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/// By a provider, whose bytes the library does not stop to compress.
void answer(Response& response, std::string bytes, const char* type = kJson) {
  const std::size_t size = bytes.size();
  response.set_content_provider(
      size, type, [bytes = std::move(bytes)](std::size_t from, std::size_t length, httplib::DataSink& sink) {
        return from <= bytes.size() && length <= bytes.size() - from && sink.write(bytes.data() + from, length);
      });
}

void refuse(Response& response, int status, const std::string& cause) {
  response.status = status;
  answer(response, to_text({{"error", cause}}));
}

class Server {
 public:
  explicit Server(const ServerSetup& setup) : setup_(setup) {
    if (setup.folder) study_ = std::make_shared<Study>(*setup.folder, setup.options);
    // The library's own options would let another process listen on the port too.
    http_.set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    // The body of a refused request is then never taken for another.
    http_.set_keep_alive_max_count(1);
    // Browsers open connections ahead of need, and each holds a thread until it is used or dropped.
    http_.set_keep_alive_timeout(2);
    http_.new_task_queue = [] { return new httplib::ThreadPool(24); };
    http_.set_tcp_nodelay(true);
    http_.set_default_headers({{"Cache-Control", "no-store"},
                               {"Referrer-Policy", "same-origin"},
                               {"X-Content-Type-Options", "nosniff"},
                               {"X-Frame-Options", "DENY"}});
    http_.set_pre_routing_handler([this](const Request& request, Response& response) {
      const std::optional<Refusal> refusal = guard_.refusal_of(request);
      if (refusal) refuse(response, refusal->status, refusal->cause);
      return refusal ? httplib::Server::HandlerResponse::Handled : httplib::Server::HandlerResponse::Unhandled;
    });
    add_routes();
  }

  void run() {
    const int port = setup_.port == 0 ? http_.bind_to_any_port(kLoopback)
                                      : (http_.bind_to_port(kLoopback, setup_.port) ? setup_.port : -1);
    if (port < 0)
      throw InputError(fmt::format("port {} cannot be had; choose another, or leave --port out", setup_.port));
    std::future<bool> listening = std::async(std::launch::async, [this] { return http_.listen_after_bind(); });
    setup_.on_listening(fmt::format("http://{}:{}{}", kLoopback, port, guard_.prefix()));
    while (listening.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      if (*setup_.options.cancel) http_.stop();
    }
    if (study_) study_->close();
    if (!*setup_.options.cancel) throw std::runtime_error("the server has stopped listening");
  }

 private:
  std::shared_ptr<Study> study_if_any() {
    const std::scoped_lock lock(mutex_);
    return study_;
  }

  std::shared_ptr<Study> study() {
    if (std::shared_ptr<Study> open = study_if_any()) return open;
    throw InputError("no study is open");
  }

  void open_new_study(bool of_tutorial) {
    const std::scoped_lock lock(mutex_);
    if (!study_) study_ = std::make_shared<Study>(make_study(".", of_tutorial), setup_.options);
  }

  /// A failure goes to the page as its `error`.
  template <class Handle>
  void attempt(Response& response, const Handle& handle) {
    try {
      handle();
    } catch (const std::exception& error) {
      const bool is_users =
          dynamic_cast<const InputError*>(&error) != nullptr || dynamic_cast<const Json::exception*>(&error) != nullptr;
      const std::shared_ptr<Study> open = study_if_any();
      refuse(response, is_users ? 400 : 500, open ? open->folder().without_root(error.what()) : error.what());
    }
  }

  void get(const std::string& path, const char* type, const std::function<std::string(const Request&)>& content) {
    http_.Get(guard_.prefix() + path, [this, type, content](const Request& request, Response& response) {
      // A stored page may have come with the folder, so it gets an origin of its own.
      if (request.path.starts_with(guard_.prefix() + "runs/"))
        response.set_header("Content-Security-Policy", "sandbox allow-scripts allow-modals");
      attempt(response, [&] { answer(response, content(request), type); });
    });
  }

  void add_routes() {
    get("", kHtml, [this](const Request& /*request*/) {
      setup_.on_visit();
      return page();
    });
    get("state", kJson,
        [this](const Request& /*request*/) { return to_text(study_if_any() ? study()->state() : Json::object()); });
    get("data", kJson, [this](const Request& /*request*/) { return study()->reading()->page_data; });
    get("rows", kJson, [this](const Request& request) {
      return to_text(study()->rows(request.get_param_value("source"), Json::parse(request.get_param_value("from"))));
    });
    get("view", kJson, [this](const Request& request) { return study()->view(request.get_param_value("run")); });
    const auto file_of_run = [this](const Request& request) {
      return read_file(study()->folder().own(request.matches[1]));
    };
    get(R"(runs/([a-z-]{1,9}-\d{1,9}/(report|explanation)\.html))", kHtml, file_of_run);
    get(R"(runs/([a-z-]{1,9}-\d{1,9}/(plan|explanation)\.xlsx))", kWorkbook, file_of_run);

    http_.Post(guard_.prefix() + "file",
               [this](const Request& request, Response& response, const httplib::ContentReader& read) {
                 attempt(response, [&] {
                   study()->add_file(request.get_param_value("name"), [&](const auto& take) {
                     return read([&](const char* bytes, std::size_t size) {
                       take({bytes, size});
                       return true;
                     });
                   });
                   answer(response, "{}");
                 });
               });
    http_.Post(guard_.prefix() + "([a-z-]{1,12})", [this](const Request& request, Response& response) {
      attempt(response, [&] {
        const std::string action = request.matches[1];
        const Json body = parse_action(request.body);
        if (action == "study") open_new_study(body.at("tutorial"));
        answer(response, action == "study" ? "{}" : to_text(study()->act(action, body)));
      });
    });
  }

  /// Copying a value recurses as deep as that is nested.
  static Json parse_action(const std::string& text) {
    return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (depth > 8) throw InputError("the request is nested too deeply");
      return true;
    });
  }

  const ServerSetup& setup_;
  Guard guard_;
  std::mutex mutex_;
  std::shared_ptr<Study> study_;
  httplib::Server http_;
};

}  // namespace

void serve(const ServerSetup& setup) { Server(setup).run(); }

}  // namespace echelon::workbench
