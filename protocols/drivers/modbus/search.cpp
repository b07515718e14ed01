#include "protocols/drivers/modbus/search.hpp"

#include "protocols/drivers/modbus/survey.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace std::chrono_literals;
using addressed::Address;
using enum Parity;

constexpr auto formats = std::to_array<LineFormat>({{9600},
                                                    {2400},
                                                    {9600, even},
                                                    {19200, even},
                                                    {19200},
                                                    {9600, none, 2},
                                                    {4800},
                                                    {38400},
                                                    {115200},
                                                    {2400, even},
                                                    {9600, odd},
                                                    {57600},
                                                    {1200}});
/// The factories' own, and where installers go on from them.
constexpr auto likely_addresses = std::to_array<Address>({1, 247, 2, 3, 126, 11, 127, 71, 4, 5});
constexpr std::size_t factory_addresses = 2;
/// Whoever answers for both of these answers for any.
constexpr auto unlikely_addresses = std::to_array<Address>({239, 229});

/// An Eastron begins its reply within 112 ms. One that comes later is still heard, unless the format has changed.
constexpr Duration sweep_wait = 120ms;
constexpr Duration factory_wait = 350ms;
constexpr Duration longest_wait = 1s;

struct Attempt {
    Address address;
    Range hail;
    Duration wait;
    LineFormat format;
};

Task<Answer> make(Attempt attempt, Channel* channel) {
    tune(*channel, attempt.format);
    const Frame request = profile::request_for(attempt.address, attempt.hail);
    Answer answer = co_await channel->ask(request, attempt.wait, false);
    std::erase_if(answer.frames, rtu::stands_for_silence);
    co_return answer;
}

class Sweep : public addressed::Search {
public:
    Sweep(const addressed::Surroundings& around, std::vector<Address> only)
        : around_(around), only_(std::move(only)),
          next_round_(std::max(around.channel.now(), around.channel.traffic().last_frame + longest_wait)) {
        const DeviceList& devices = around.settings.devices;
        hails_ = devices.profile ? hails_of(*devices.profile) : hails_of(devices.candidates());
    }

    [[nodiscard]] Instant due() const override { return attempts_.empty() ? next_round_ : mapping::long_ago; }

    Task<std::vector<Address>> step(const addressed::Nodes* nodes) override {
        // A device that is remembered from an earlier run may have shown the format.
        if (!line_ && around_.channel.traffic().replies != replies_) {
            settle(hails_.front());
        } else if (attempts_.empty()) {
            plan();
        }
        const Attempt attempt = attempts_.front();
        attempts_.pop_front();
        std::vector<Address> found;
        if (!line_ || !nodes->contains(attempt.address)) {
            const Answer answer = co_await make(attempt, &around_.channel);
            replies_ = around_.channel.traffic().replies;
            found = heard(attempt, answer);
        }
        if (attempts_.empty()) {
            ++rounds_;
            pause_ = line_ ? addressed::next_sweep_pause(pause_) : addressed::empty_bus_pause;
            next_round_ = answers_for_all() ? mapping::never : around_.channel.now() + pause_;
        }
        co_return found;
    }

    std::vector<Address> consider(const std::vector<Frame>& replies) override {
        std::vector<Address> found;
        for (const Frame& reply : replies) {
            if (!rtu::stands_for_silence(reply) && rtu::exception_in(reply) != nobody_ && !is_unlikely(reply.source) &&
                !answers_for_all()) {
                found.push_back(reply.source);
            }
        }
        if (!found.empty() && !line_) {
            settle(hails_.front());
        }
        return found;
    }

    [[nodiscard]] Progress progress(const addressed::Nodes& /*nodes*/) const override {
        const std::size_t done = planned_ - attempts_.size();
        const bool swept = rounds_ > 0;
        return {.searched = swept || (line_ && done >= unlikely_addresses.size() + likely_addresses.size()),
                .swept = swept,
                .fraction =
                    swept ? 1 : static_cast<double>(done) / static_cast<double>(std::max<std::size_t>(planned_, 1)),
                .lead = !swept};
    }

private:
    [[nodiscard]] bool is_unlikely(Address address) const {
        return only_.empty() && std::ranges::count(unlikely_addresses, address) != 0;
    }
    [[nodiscard]] bool answers_for_all() const { return unlikely_.size() == unlikely_addresses.size(); }

    std::vector<Address> heard(const Attempt& attempt, const Answer& answer) {
        // Asked again, since a damaged reply is a sign too.
        if (answer.frames.empty() && answer.garbled && line_ && asked_again_.insert(attempt.address).second) {
            attempts_.push_front(attempt);
        }
        if (answer.frames.empty() || rtu::exception_in(answer.frames.front()) == nobody_) {
            return {};
        }
        if (!line_) {
            first_ = attempt.address;
            settle(attempt.hail);
            return only_.empty() ? std::vector{attempt.address} : only_;
        }
        if (!is_unlikely(attempt.address)) {
            return {attempt.address};
        }
        const int exception = rtu::exception_in(answer.frames.front());
        if (unlikely_.insert(attempt.address).second && answers_for_all() && exception != 0) {
            nobody_ = exception;
            unlikely_.clear();
        } else if (answers_for_all()) {
            around_.observer.notice(fmt::format("something answers for every address, so only address {} is read; list "
                                                "any others under \"devices\"",
                                                first_));
            attempts_.clear();
        } else if (attempt.address == unlikely_addresses.back() || asked_again_.contains(attempt.address)) {
            return {attempt.address};
        } else {
            // It is a device if it still answers once the other has kept silent.
            asked_again_.insert(attempt.address);
            attempts_.push_back(attempt);
        }
        return {};
    }

    void settle(const Range& hail) {
        line_ = around_.channel.format();
        hail_ = hail;
        rounds_ = 0;
        plan();
    }

    void plan() {
        attempts_.clear();
        asked_again_.clear();
        const std::vector<Address> likely =
            only_.empty() ? std::vector<Address>{likely_addresses.begin(), likely_addresses.end()} : only_;
        if (line_) {
            plan_addresses(likely);
        } else {
            plan_formats(likely);
        }
        planned_ = attempts_.size();
    }

    void plan_addresses(const std::vector<Address>& likely) {
        for (const Address address : only_.empty() ? std::span{unlikely_addresses} : std::span<const Address>{}) {
            attempts_.push_back({address, hail_, sweep_wait, *line_});
        }
        for (const Address address : likely) {
            attempts_.push_back({address, hail_, factory_wait, *line_});
        }
        add_the_rest(hail_, *line_);
    }

    /// All addresses are asked at one format in each round, and the likely ones at all.
    void plan_formats(const std::vector<Address>& likely) {
        const std::vector<LineFormat> possible = formats_for(around_.channel);
        const LineFormat main = possible.at(rounds_ % possible.size());
        for (std::size_t i = 0; i < likely.size(); ++i) {
            const bool factory = i < factory_addresses || !only_.empty();
            for (const LineFormat& format : possible) {
                const bool patient = i == 0 && format == possible.front();
                attempts_.push_back({likely[i], hails_.front(),
                                     patient   ? longest_wait
                                     : factory ? factory_wait
                                               : sweep_wait,
                                     format});
            }
            for (std::size_t other = 1; factory && other < hails_.size(); ++other) {
                attempts_.push_back({likely[i], hails_[other], factory_wait, main});
            }
        }
        add_the_rest(hails_.front(), main);
    }

    void add_the_rest(const Range& hail, const LineFormat& format) {
        for (Address address = 1; only_.empty() && address <= highest_address; ++address) {
            if (std::ranges::count(likely_addresses, address) == 0 && !(line_ && is_unlikely(address))) {
                attempts_.push_back({address, hail, sweep_wait, format});
            }
        }
    }

    addressed::Surroundings around_;
    std::vector<Address> only_;
    std::vector<Range> hails_;
    std::optional<LineFormat> line_; ///< once somebody has answered
    Range hail_;                     ///< that was answered
    Address first_ = 1;              ///< by this address
    std::uint64_t replies_ = around_.channel.traffic().replies;
    std::deque<Attempt> attempts_;
    std::size_t planned_ = 0;
    std::set<Address> asked_again_;
    std::set<Address> unlikely_; ///< that have answered
    std::optional<int> nobody_;  ///< the exception that a server gives for addresses where there is no device
    std::size_t rounds_ = 0;
    Duration pause_{};
    Instant next_round_;
};

} // namespace

void tune(Channel& channel, const LineFormat& format) {
    Timing timing = usual_timing;
    timing.format = format;
    channel.use(rtu::codec, timing);
    timing.quiet = std::max<Duration>(wire_time(7, channel.format()) / 2, 1750us);
    channel.use(rtu::codec, timing);
}

std::vector<LineFormat> formats_for(const Channel& channel) {
    std::vector<LineFormat> possible;
    for (const LineFormat& format : formats) {
        const LineFormat real = channel.format_for(format).value_or(channel.format());
        if (std::ranges::count(possible, real) == 0) {
            possible.push_back(real);
        }
    }
    return possible;
}

Task<Answer> probe(Channel* channel) {
    const Range hail = hails_of(profile::Profiles{}).front();
    const std::array<Attempt, 5> attempts{{{1, hail, factory_wait, formats[0]},
                                           {247, hail, sweep_wait, formats[0]},
                                           {2, hail, sweep_wait, formats[0]},
                                           {1, hail, sweep_wait, formats[1]},
                                           {1, hail, sweep_wait, formats[2]}}};
    for (const Attempt& attempt : attempts) {
        Answer answer = co_await make(attempt, channel);
        if (!answer.frames.empty()) {
            co_return answer;
        }
    }
    Answer nothing;
    co_return nothing;
}

std::unique_ptr<addressed::Search> make_search(const addressed::Surroundings& around, std::vector<Address> only) {
    return std::make_unique<Sweep>(around, std::move(only));
}

} // namespace protocols::modbus
