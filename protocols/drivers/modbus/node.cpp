#include "protocols/drivers/modbus/node.hpp"

#include "mapping/core/text.hpp"
#include "protocols/contract/protocol.hpp"
#include "protocols/drivers/modbus/greeting.hpp"
#include "protocols/drivers/modbus/identity.hpp"
#include "protocols/drivers/modbus/limiter.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace std::chrono_literals;
using namespace profile;
using addressed::Verdict;
using State = Greeting::State;

/// For a device whose profile is not known yet.
constexpr Duration stranger_timeout = 1s;
constexpr Duration stranger_pause = 100ms;
constexpr Duration slow_stranger_pause = 1s;
/// All the absent together leave the bus alone this many times as long as their greetings take.
constexpr int absent_rest = 11;
/// Beside others, an absent device is waited for this long, and for its full time-out only now and then.
constexpr Duration brief_wait = 1s;
constexpr unsigned greetings_per_full_wait = 5;
constexpr Duration misfit_rest = 30s;
constexpr int refusals_to_survey_again = 3;
/// For a power that something is steered by. No meter renews its value faster, and Modbus-TCP would set no bound.
constexpr Duration urgent_meter_interval = 100ms;
constexpr Duration urgent_inverter_interval = 500ms;

class ModbusNode : public addressed::Node {
public:
    ModbusNode(addressed::Address address, const addressed::Surroundings& around, std::shared_ptr<Company> company)
        : Node(address, std::to_string(address), around), company_(std::move(company)),
          listed_(around.settings.devices.at(address)), profile_(listed_.profile) {}
    ~ModbusNode() override { company_->absent.erase(address()); }

private:
    struct Item {
        Range range;
        std::size_t device;
        int refusals = 0; ///< in a row
    };
    /// The first is reported by the Node, and those behind it in a chain by their own reporters.
    struct Device {
        Part part;
        Identity identity;
        Teller teller;
        Reporter reporter;
    };

    [[nodiscard]] Instant ready() const override { return ready_; }
    [[nodiscard]] bool in_mid_greeting() const override { return greeting_.has_value(); }
    [[nodiscard]] bool replaced() const override { return outdated_; }
    [[nodiscard]] bool has_company() const { return company_->present.size() > company_->present.count(address()); }

    Task<Answer> exchange(Range range, Duration timeout, bool expected) {
        return exchange(request_for(address(), range), timeout, expected);
    }

    Task<Answer> exchange(Frame request, Duration timeout, bool expected) {
        Answer answer = co_await channel().ask(request, timeout, expected);
        std::erase_if(answer.frames, rtu::stands_for_silence);
        co_return answer;
    }

    void pause() {
        const Duration guess = greeting_ && greeting_->hurried() ? slow_stranger_pause : stranger_pause;
        ready_ = channel().now() + listed_.pause.value_or(profile_ ? profile_->pause : guess);
    }

    /// The first greeting tries every hail. Later ones try one each, and every other time the one that has worked.
    void begin_greeting() {
        std::vector<Range> hails =
            listed_.profile ? hails_of(*listed_.profile) : hails_of(settings().devices.candidates());
        const Range likeliest = last_hail_.value_or(hails.front());
        if (greetings_ == 0) {
            hails.insert(hails.begin(), likeliest);
        } else {
            hails = {greetings_ % 2 == 0 ? likeliest : hails.at(greetings_ / 2 % hails.size())};
        }
        ++greetings_;
        ListedDevice expected = listed_;
        expected.profile = profile_;
        greeting_.emplace(std::move(hails), Survey{expected, settings().devices});
        greeting_took_ = {};
    }

    Task<std::optional<std::string>> identify(bool /*expected*/) override {
        if (!greeting_) {
            begin_greeting();
        }
        const bool hailing = greeting_->state() == State::hailing;
        const bool full_wait = greetings_ % greetings_per_full_wait == 1 && greeting_took_ == Duration{};
        const bool brief = hailing && has_company() && !full_wait;
        const Duration timeout = profile_ ? profile_->timeout : stranger_timeout;
        const Instant began = std::max(channel().now(), channel().listens_until());
        const Answer answer = co_await exchange(greeting_->next(), brief ? std::min(timeout, brief_wait) : timeout,
                                                !hailing || !has_company());
        if (answer.withheld) {
            greeting_.reset();
            co_return std::nullopt;
        }
        greeting_took_ += channel().now() - began;
        greeting_->take(answer);
        profile_ = greeting_->survey().profile();
        pause();
        co_return conclude();
    }

    std::optional<std::string> conclude() {
        if (greeting_->state() == State::hailing || greeting_->state() == State::surveying) {
            return std::nullopt;
        }
        Greeting greeting = std::move(*std::exchange(greeting_, std::nullopt));
        if (greeting.state() == State::absent) {
            stand_back({});
            return std::nullopt;
        }
        last_hail_ = greeting.hail();
        greetings_ = 0;
        if (const std::string& obstacle = greeting.survey().obstacle(); !obstacle.empty()) {
            // It may name readings, which differ each time.
            obstacle_ = obstacle_.empty() ? obstacle : obstacle_;
            observer().obstacle(obstacle_);
            profile_ = listed_.profile;
            stand_back(misfit_rest);
            give_up_hope();
            return std::nullopt;
        }
        take_over(greeting.survey());
        return devices_.front().identity.serial;
    }

    void stand_back(Duration least) {
        company_->present.erase(address());
        company_->absent.insert(address());
        if (has_company()) {
            least = std::max(least, absent_rest * std::ssize(company_->absent) * greeting_took_);
            give_up_hope();
        }
        ready_ = std::max(ready_, channel().now() + least);
    }

    void take_over(Survey& survey) {
        obstacle_.clear();
        outdated_ = true;
        registers_ = std::move(survey.registers);
        surveyed_ = std::move(survey.devices);
        std::vector<mapping::DeviceKind> kinds;
        kinds.reserve(surveyed_.size());
        for (const Survey::Device& device : surveyed_) {
            kinds.push_back(device.part.kind.value_or(mapping::DeviceKind::inverter));
        }
        const Unit unit{listed_, *profile_, settings()};
        std::vector<Identity> earlier = settings().known;
        for (Device& device : std::exchange(devices_, {})) {
            earlier.push_back(device.identity.serial == serial() ? identity() : std::move(device.identity));
        }
        for (const Survey::Device& device : surveyed_) {
            const std::string own = mapping::text_of(value_at(device.facts.readings, "serial"));
            devices_.push_back({device.part, unit.identity(kinds, devices_.size(), own, earlier), Teller{observer()},
                                Reporter{observer()}});
        }
        Identity& first = devices_.front().identity;
        first.can_limit = devices_.front().part.limit != nullptr && first.kind == mapping::DeviceKind::inverter;
        limit_reads_.clear();
        if (!survey.candidates().empty()) {
            first.notes["candidates"] = mapping::join(survey.candidates(), ", ");
        }
        for (const std::string& warning : survey.warnings) {
            observer().notice(first.serial + ": " + warning);
        }
    }

    Task<std::optional<Introduction>> introduce(std::string /*serial*/) override {
        Introduction introduction{.identity = {},
                                  .readings = {},
                                  .tiers = {},
                                  .interval = std::max(settings().interval, profile_->shortest_interval)};
        items_.clear();
        for (std::size_t index = 0; index < devices_.size(); ++index) {
            add_items(index, introduction.tiers);
            if (const Identity& one = devices_[index].identity; is_urgent(one)) {
                const bool meter = one.kind == mapping::DeviceKind::meter;
                introduction.vital_interval =
                    std::clamp(meter ? urgent_meter_interval : urgent_inverter_interval, profile_->shortest_interval,
                               introduction.vital_interval.value_or(1h));
            }
        }
        for (std::size_t index = devices_.size(); index-- > 0;) {
            Device& device = devices_[index];
            // The survey's values only show which points there are. The first pass follows at once, with fresher ones.
            device.teller.admit(values_of(device.part, surveyed_[index].reads.working(), registers_), *profile_,
                                device.identity);
            introduction.readings = device.teller.admit(surveyed_[index].facts, *profile_, device.identity);
            if (index > 0) {
                device.reporter.report(device.identity, introduction.readings);
            }
        }
        introduction.identity = devices_.front().identity;
        surveyed_.clear();
        outdated_ = false;
        company_->absent.erase(address());
        company_->present.insert(address());
        co_return introduction;
    }

    [[nodiscard]] bool is_urgent(const Identity& one) const {
        return settings().devices.is_urgent && settings().devices.is_urgent(one);
    }

    Task<std::optional<CommandResult>> carry_out(const Command* command) override {
        std::optional<CommandResult> result;
        if (!answering() || !identity().can_limit) {
            command_.reset();
            result.emplace().outcome = {mapping::Result::refused,
                                        "this device has no power limit, or is not answering"};
            co_return result;
        }
        const Part& part = devices_.front().part;
        if (!command_) {
            command_.emplace(*command, address(), *part.limit, part.limit_origin,
                             limit_reads_.empty() ? Reads{limit_spans(*part.limit, part.limit_origin), *profile_}
                                                  : Reads::again(limit_reads_));
        }
        const Frame request = command_->next().value_or(Frame{});
        const Answer answer = co_await exchange(request, profile_->timeout, true);
        pause();
        command_->take(answer);
        if (!command_->next()) {
            result = command_->result();
            limit_reads_ = result->manner ? command_->working_reads() : std::vector<Range>{};
            if (result->manner) {
                identity().notes[std::string{limit_note}] = result->manner->wears ? stored_limit : volatile_limit;
                const Judged limit{.readings = {{"power_limit", mapping::value_of(command_->in_force())}}};
                report(devices_.front().teller.admit(limit, *profile_, identity()));
            }
            command_.reset();
        }
        co_return result;
    }

    /// The read that holds the power is vital. What the device has refused is asked for again, but seldom.
    void add_items(std::size_t index, std::vector<Tier>& tiers) {
        const Reads& reads = surveyed_[index].reads;
        const Placed* power = devices_[index].part.find("ac_power");
        const auto vital = std::ranges::find_if(reads.working(), [&](const Range& read) {
            return power != nullptr && power->polled() && read.covers(*power->span);
        });
        for (const Range& read : reads.working()) {
            items_.push_back({read, index});
            tiers.push_back(read == (vital != reads.working().end() ? *vital : reads.working().front()) ? Tier::vital
                                                                                                        : Tier::live);
        }
        for (const Range& span : reads.lacking()) {
            items_.push_back({span, index});
            tiers.push_back(Tier::logs);
            if (power != nullptr && power->span == span) {
                observer().notice(fmt::format("{} refuses {}, where the profile {} has its power",
                                              devices_[index].identity.serial, span.text(), profile_->name));
            }
        }
    }

    Task<Answer> ask(std::size_t item) override {
        const Answer answer = co_await exchange(items_.at(item).range, profile_->timeout, true);
        pause();
        co_return answer;
    }

    Verdict read(std::size_t index, const Frame& reply, Readings& readings) override {
        Item& item = items_.at(index);
        const Part& part = devices_.at(item.device).part;
        const bool lacked = rota().item(index).tier == Tier::logs;
        item.refusals = is_refusal(reply) ? item.refusals + 1 : 0;
        if (!registers_.take(item.range, reply)) {
            outdated_ = !lacked && item.refusals >= refusals_to_survey_again;
            if (!lacked && rota().item(index).failures > 0) {
                observer().obstacle(fmt::format("{} answers a read of {} with exception {}", serial(),
                                                item.range.text(), rtu::exception_text(rtu::exception_in(reply))));
            }
            return lacked && is_refusal(reply) ? Verdict::lacking : Verdict::failed;
        }
        // Registers that have come after all belong in the plan, and a chain that has moved must be walked again.
        outdated_ = lacked || std::ranges::any_of(part.headers, [&](const auto& header) {
                        return registers_.bytes(header.first) != header.second;
                    });
        if (outdated_ || is_not_ready(part, item.range, registers_)) {
            return Verdict::failed;
        }
        tell(item, values_of(part, {&item.range, 1}, registers_), readings);
        return Verdict::value;
    }

    void read_nothing(std::size_t index, Readings& readings) override {
        const Item& item = items_.at(index);
        tell(item, values_of(devices_.at(item.device).part, {&item.range, 1}, Registers{}), readings);
    }

    void tell(const Item& item, Judged judged, Readings& readings) {
        Device& device = devices_.at(item.device);
        Identity& whose = item.device == 0 ? identity() : device.identity;
        Readings admitted = device.teller.admit(std::move(judged), *profile_, whose);
        if (item.device == 0) {
            std::ranges::move(admitted, std::back_inserter(readings));
        } else {
            device.reporter.report(whose, admitted);
        }
    }

    std::shared_ptr<Company> company_;
    ListedDevice listed_;
    std::shared_ptr<const Profile> profile_; ///< the listed one, or the one that has been recognised
    Instant ready_ = mapping::long_ago;

    std::optional<Greeting> greeting_;
    Duration greeting_took_{};
    std::size_t greetings_ = 0; ///< since the last that was answered
    std::optional<Range> last_hail_;
    std::string obstacle_;
    std::vector<Survey::Device> surveyed_;

    Registers registers_;
    std::vector<Device> devices_;
    std::vector<Item> items_;
    std::optional<LimitCommand> command_;
    std::vector<Range> limit_reads_;
    bool outdated_ = false; ///< the items no longer fit the device
};

} // namespace

std::unique_ptr<addressed::Node> make_node(addressed::Address address, const addressed::Surroundings& around,
                                           std::shared_ptr<Company> company) {
    return std::make_unique<ModbusNode>(address, around, std::move(company));
}

} // namespace protocols::modbus
