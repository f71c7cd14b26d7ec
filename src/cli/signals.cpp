#include "cli/signals.hpp"

#include <csignal>

namespace echelon::cli {
namespace {

std::atomic<bool> stop_flag = false;
std::atomic<bool> checkpoint_flag = false;

void on_signal(int number) { (number == SIGUSR1 ? checkpoint_flag : stop_flag) = true; }

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) sigaction(number, &action, nullptr);
  // A closed pipe or a file size limit must end in an error message, with the plan saved where that is possible.
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGPIPE, SIGXFSZ}) sigaction(number, &action, nullptr);
}

std::atomic<bool>& stop_requested() { return stop_flag; }
std::atomic<bool>& checkpoint_requested() { return checkpoint_flag; }

Clock::time_point process_start() {
  static const Clock::time_point start = Clock::now();
  return start;
}

}  // namespace echelon::cli
