#include "gateway/cli/visit.hpp"

#include <cstdio>
#include <fmt/format.h>
#include <unistd.h>

namespace gateway::cli {
namespace {

using namespace std::chrono_literals;
using protocols::BusState;

bool on_terminal() { return ::isatty(STDERR_FILENO) == 1; }

BusConfig bus_of(const Arguments& arguments) {
    Sources sources = arguments.sources;
    // The file only says where a running gateway is to be found.
    sources.file.clear();
    BusConfig bus = sources.load(Sources::Use::one_port).buses.front();
    // One reading is enough, so the time goes to the search, settings and logs.
    bus.master.driver.interval = 2min;
    bus.master.tries_modbus = true;
    return bus;
}

/// With no percentage, a mark that goes to and fro.
std::string progress_bar(std::optional<int> percent) {
    constexpr long long width = 20;
    std::string bar(width, '.');
    if (percent) {
        std::fill_n(bar.begin(), std::clamp(*percent, 0, 100) * width / 100, '#');
    } else {
        const auto beat = steady_now().time_since_epoch() / 200ms % (2 * width - 2);
        bar.at(static_cast<std::size_t>(std::abs(beat - width + 1))) = '#';
    }
    return "[" + bar + "] ";
}

} // namespace

Visit::Visit(const Arguments& arguments)
    : config_(bus_of(arguments)), overhearing_(std::chrono::seconds{arguments.wait}) {
    const auto teller = [this](const std::string& line) { say(line); };
    access_ = join_gateway(config_, arguments, teller);
    if (!access_) {
        access_ = open_port(config_, teller);
    } else if (!devices().empty()) {
        // The gateway has done the overhearing already.
        overhearing_ = {};
    }
}

void Visit::clear_progress() {
    if (on_terminal() && !std::exchange(progress_, "").empty()) {
        std::fputs("\r\x1b[K", stderr);
    }
}

void Visit::say(const std::string& line) {
    clear_progress();
    fmt::print(stderr, "{}\n", line);
}

void Visit::show_progress() {
    percent_ = std::max(percent_, static_cast<int>(view().progress.fraction * 100));
    const int step = on_terminal() ? 1 : 25;
    std::string text;
    switch (view().state) {
    case BusState::listening:
        text = view().overhearing ? "listening" : "listening for another master";
        break;
    case BusState::detecting:
        text = "detecting the protocol";
        break;
    case BusState::searching:
        text = fmt::format("searching the {} bus: {}%", protocol().name, percent_ / step * step);
        break;
    case BusState::polling:
        text = "polling";
        break;
    case BusState::yielding:
        text = "yielding, and listening to the other master";
        break;
    }
    if (on_terminal()) {
        text = progress_bar(view().state == BusState::searching ? std::optional{percent_} : std::nullopt) + text;
    }
    if (std::exchange(progress_, text) != text) {
        fmt::print(stderr, "{}", on_terminal() ? "\r\x1b[K" + text : text + "\n");
    }
}

void Visit::watch(const std::function<bool()>& found, const Goal& goal) {
    // Noise or a restless inverter can keep a search from ever coming to its end.
    constexpr Duration without_a_find = 3min;
    constexpr Duration longest = 3h;
    const Instant began = steady_now();
    Instant polled = began;
    const auto is_over = [&] {
        if (view().overhearing) {
            return view().foreign_master || steady_now() - polled >= overhearing_;
        }
        polled = steady_now();
        if (!found()) {
            return !view().too_early_to_say || polled - began > without_a_find;
        }
        return goal(view().progress) || polled - began > longest;
    };
    do {
        access_->look();
        show_progress();
    } while (!is_over());
    clear_progress();
    if (!found()) {
        throw NobodyFound(config_.port.name + ": no inverter found: " + view().diagnosis);
    }
}

void Visit::search(const Goal& goal) {
    watch([this] { return !devices().empty() && view().protocol != nullptr; }, goal);
}

void Visit::detect() {
    watch([this] { return view().protocol != nullptr; }, [](const protocols::Progress&) { return true; });
}

} // namespace gateway::cli
