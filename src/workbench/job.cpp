#include "workbench/job.hpp"

namespace echelon::workbench {

Job::Job(Json about, std::function<void(Job&)> work) : state_(std::move(about)) {
  state_.update({{"has_ended", false}, {"views", 0}});
  thread_ = std::thread([this, work = std::move(work)] {
    try {
      work(*this);
    } catch (const std::exception& error) {
      tell({{"error", error.what()}});
    }
    tell({{"has_ended", true}});
  });
}

Job::~Job() {
  hurry();
  wait();
}

void Job::wait() {
  if (thread_.joinable()) thread_.join();
}

Json Job::state() const {
  const std::scoped_lock lock(mutex_);
  return state_;
}

std::shared_ptr<const std::string> Job::view() const {
  const std::scoped_lock lock(mutex_);
  return view_;
}

void Job::tell(const Json& news) {
  const std::scoped_lock lock(mutex_);
  state_.update(news);
}

void Job::show(const Json& view) {
  auto text = std::make_shared<const std::string>(to_text(view));
  const std::scoped_lock lock(mutex_);
  view_ = std::move(text);
  state_["views"] = state_["views"].get<int>() + 1;
}

}  // namespace echelon::workbench
