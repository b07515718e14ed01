#include "protocols/drivers/modbus/simulator.hpp"

#include "protocols/drivers/modbus/limiter.hpp"
#include "protocols/drivers/modbus/search.hpp"
#include "protocols/drivers/modbus/survey.hpp"
#include "protocols/profile/overheard.hpp"
#include "protocols/wire/modbus_frame.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace std::chrono_literals;
using namespace profile;

constexpr Duration reply_delay = 51ms; ///< the quicker of two that were captured from an Eastron
/// An inverter goes on as before for this long after it has taken a limit.
constexpr Duration limit_delay = 1500ms;
constexpr double roof_watts = 3000;
constexpr double power_factor = 0.98;
constexpr std::uint8_t illegal_function = 1;
constexpr std::uint8_t illegal_address = 2;
constexpr std::uint8_t illegal_value = 3;

class ProfileDevice : public SimulatedInverter {
public:
    ProfileDevice(std::shared_ptr<const Profile> profile, int index, const Sky& sky, std::function<double()> production)
        : profile_(std::move(profile)), address_(static_cast<std::uint16_t>(1 + index % highest_address)), sky_(sky),
          production_(std::move(production)), generator_(sky, roof_watts, 0), measured_(sky.start) {
        if (!profile_->samples.empty()) {
            registers_ = play(profile_->samples.front()).value_or(Registers{});
        }
        Lookup lookup{registers_};
        if (Layout layout = layout_of(*profile_, lookup); !layout.parts.empty()) {
            part_ = std::move(layout.parts.front());
        }
        const auto number = [&](Point point, int otherwise) {
            return mapping::number_in(part_.value(point, lookup)).value_or(Decimal{otherwise}).to_double();
        };
        phases_ = static_cast<int>(number("phases", part_.find("ac_voltage_l3") != nullptr ? 3 : 1));
        generator_ = Generator{sky, is_meter() ? roof_watts : number("rated_power", 5000), 4e6 + 1e5 * index};
        fill_in();
        if (part_.limit != nullptr && part_.limit->write != Limit::Write::sunspec) {
            // As from the factory, whatever the sample's owner had set: for a Growatt, the memory flag off.
            for (const Range& span : limit_spans(*part_.limit, part_.limit_origin)) {
                registers_.store(span, Bytes(2 * static_cast<std::size_t>(span.count)));
            }
            write(part_.limit->percent, part_.limit_origin, 100, registers_);
        }
        number_it(index);
    }

    std::optional<Reply> hear(const Frame& request, Instant now) override {
        follow_limit(now);
        const Generator::Output& output = generator_.at(now);
        // Asked too soon, such devices do not answer.
        if (request.destination != address_ || (!is_meter() && !output.awake) || now < rested_) {
            return std::nullopt;
        }
        is_meter() ? measure(output, now) : produce(output);
        const Bytes reply = rtu::codec.encode(answer(request, now));
        rested_ = now + reply_delay + wire_time(reply.size(), usual_timing.format) + profile_->pause * 9 / 10;
        return Reply{reply_delay, reply};
    }

    [[nodiscard]] std::vector<Frame> logger_requests() const override {
        Reads reads{spans_of(part_), *profile_};
        std::vector<Frame> requests;
        for (; reads.next(); reads.answered()) {
            requests.push_back(request_for(address_, *reads.next()));
        }
        return requests;
    }
    [[nodiscard]] std::optional<std::uint16_t> fixed_address() const override { return address_; }
    void move_to(std::uint16_t address) override { address_ = address; }
    std::optional<double> watts(Instant now) override {
        follow_limit(now);
        return is_meter() ? std::nullopt : std::optional{generator_.at(now).watts};
    }

private:
    [[nodiscard]] Range limit_word(int after = 0) const {
        return {Table::holding, range_of(part_.limit->percent, part_.limit_origin).start + after, 1};
    }

    void follow_limit(Instant now) {
        if (now >= reverts_) {
            registers_.store(limit_word(enable_word), Bytes(2));
            limits_.emplace_back(std::exchange(reverts_, mapping::never), 100);
        }
        for (; !limits_.empty() && limits_.front().first <= now; limits_.pop_front()) {
            generator_.at(limits_.front().first);
            generator_.set_limit(limits_.front().second);
        }
    }

    /// False unless it writes the limit and what goes with it. A word that reads as not implemented stays so.
    bool take_limit(const Frame& request, Instant now) {
        const bool single = request.function == 6;
        if (part_.limit == nullptr || (!single && request.function != 16) || request.data.size() < (single ? 4 : 7)) {
            return false;
        }
        const bool sunspec = part_.limit->write == Limit::Write::sunspec;
        const ByteView words = ByteView{request.data}.subspan(single ? 2 : 5);
        const Range written{Table::holding, static_cast<int>(big_endian(ByteView{request.data}.first(2))),
                            static_cast<int>(words.size() / 2)};
        if (!limit_word().joined(limit_word(sunspec ? enable_word : 0)).covers(written)) {
            return false;
        }
        Registers taken = registers_;
        taken.store(written, words);
        for (int address = written.start; address < written.end(); ++address) {
            if (const Range one{Table::holding, address, 1}; registers_.bytes(one) != Bytes{0xFF, 0xFF}) {
                registers_.store(one, taken.bytes(one).value_or(Bytes(2)));
            }
        }
        const auto percent = limit_in(*part_.limit, part_.limit_origin, taken);
        limits_.emplace_back(now + limit_delay, percent.value_or(Decimal{100}).to_double());
        const int seconds = sunspec ? Lookup{registers_}.word(limit_word(revert_word).start).value_or(0) : 0;
        reverts_ = seconds == 0 || seconds == 0xFFFF ? mapping::never : now + std::chrono::seconds{seconds};
        return true;
    }

    [[nodiscard]] bool is_meter() const { return part_.kind == mapping::DeviceKind::meter; }

    /// What the sample says that the device lacks stays so. What the sample leaves out begins at 0.
    void fill_in() {
        std::erase_if(part_.fields, [&](const Placed& field) {
            Lookup lookup{registers_};
            return field.polled() && !is_known(field.value(lookup)) && !lookup.missing;
        });
        std::vector<Range> spans = spans_of(part_);
        if (part_.limit != nullptr) {
            std::ranges::copy(limit_spans(*part_.limit, part_.limit_origin), std::back_inserter(spans));
        }
        for (const Range& span : spans) {
            for (int address = span.start; address < span.end(); ++address) {
                if (const Range one{span.table, address, 1}; !registers_.bytes(one)) {
                    registers_.store(one, Bytes(2));
                }
            }
        }
        for (int input = 0; input < mapping::PvInput::most; ++input) {
            inputs_ += part_.find(mapping::PvInput{input}.voltage) != nullptr ? 1 : 0;
        }
    }

    void number_it(int index) {
        const Placed* field = part_.find("serial");
        if (field == nullptr) {
            return;
        }
        Lookup lookup{registers_};
        const Value given = field->value(lookup);
        const std::string own = is_known(given) ? mapping::text_of(given) : "SIM0000000";
        const std::string end = fmt::format("{:04}", 1 + index);
        if (const Cell& cell = field->sources->front().cell; cell.type == Type::string) {
            write(cell, field->origin, own.substr(0, std::max(own.size(), end.size()) - end.size()) + end, registers_);
        } else if (cell.range.count > 0) {
            write(cell, field->origin, 21'000'001 + index, registers_);
        }
    }

    /// The first source that applies.
    [[nodiscard]] const Source* source_of(const Placed* field) const {
        for (const Source& source : field != nullptr ? std::span{*field->sources} : std::span<const Source>{}) {
            Lookup lookup{registers_};
            if (!is_known(source.constant) && holds(source.when, field->origin, lookup) == true) {
                return &source;
            }
        }
        return nullptr;
    }

    void set(Point point, double number) {
        const Placed* field = part_.find(point);
        if (const Source* source = source_of(field)) {
            write(source->cell, field->origin, field->negated ? -number : number, registers_);
        }
    }

    void set_state(mapping::State state) {
        const Source* source = source_of(part_.find("state"));
        if (source == nullptr) {
            return;
        }
        for (const auto& [numbers, name] : source->names) {
            if (name == name_of(state)) {
                set("state", numbers.lowest.to_double());
                set("mode_code", numbers.lowest.to_double());
                return;
            }
        }
    }

    void set_grid(const Generator::Output& output, double watts) {
        set("ac_power", watts);
        set("ac_frequency", output.hertz);
        set("cos_phi", power_factor);
        set("apparent_power", std::abs(watts) / power_factor);
        for (int phase = 0; phase < std::min(phases_, 3); ++phase) {
            const double volts = output.grid_volts + 0.7 * phase;
            set(Point{"ac_power_l1"}.after(phase), watts / phases_);
            set(Point{"ac_voltage_l1"}.after(phase), volts);
            set(Point{"ac_current_l1"}.after(phase), std::abs(watts) / phases_ / volts / power_factor);
            set(Point{"apparent_power_l1"}.after(phase), std::abs(watts) / phases_ / power_factor);
            set(Point{"cos_phi_l1"}.after(phase), power_factor);
        }
    }

    void measure(const Generator::Output& output, Instant now) {
        const double kwh = watts_ * mapping::to_seconds(now - std::exchange(measured_, now)) / 3.6e6;
        (kwh > 0 ? imported_ : exported_) += std::abs(kwh);
        watts_ = house_watts(sky_.hours(now)) - (production_ ? production_() : output.watts);
        set_grid(output, watts_);
        set("energy_imported", imported_);
        set("energy_exported", exported_);
    }

    void produce(const Generator::Output& output) {
        set_state(output.watts > 0 ? mapping::State::producing : mapping::State::standby);
        set_grid(output, output.watts);
        set("dc_power", output.pv_watts);
        set("temperature", output.celsius);
        set("energy_today", output.today_wh / 1000);
        set("energy_total", output.total_wh / 1000);
        set("operating_hours", output.hours);
        for (int index = 0; index < inputs_; ++index) {
            const mapping::PvInput input{index};
            set(input.voltage, output.pv_volts);
            set(input.current, output.pv_watts / inputs_ / output.pv_volts);
            set(input.power, output.pv_watts / inputs_);
        }
    }

    Frame answer(const Frame& request, Instant now) {
        Frame reply{.source = address_, .control = rtu::reply_mark, .function = request.function};
        const auto refuse = [&](std::uint8_t code) {
            reply.function |= rtu::exception_flag;
            reply.data = {code};
            return reply;
        };
        if (take_limit(request, now)) {
            reply.data = {request.data.begin(), request.data.begin() + 4};
            return reply;
        }
        const auto read = range_of(request);
        if (!read) {
            return refuse(illegal_function);
        }
        if (read->count == 0 || !profile_->allows(*read)) {
            return refuse(illegal_value);
        }
        reply.data = {static_cast<std::uint8_t>(2 * read->count)};
        int unknown = 0;
        for (int address = read->start; address < read->end(); ++address) {
            const auto word = registers_.bytes({read->table, address, 1});
            append(reply.data, word.value_or(Bytes(2)));
            unknown += word ? 0 : 1;
        }
        return unknown == read->count || (unknown > 0 && profile_->largest_gap == 0) ? refuse(illegal_address) : reply;
    }

    std::shared_ptr<const Profile> profile_;
    std::uint16_t address_;
    Sky sky_;
    std::function<double()> production_;
    Generator generator_;
    Registers registers_;
    Part part_;
    int phases_ = 1;
    int inputs_ = 0;
    Instant rested_ = mapping::long_ago;
    std::deque<std::pair<Instant, double>> limits_; ///< by when they take effect
    Instant reverts_ = mapping::never;
    Instant measured_;
    double watts_ = 0;
    double imported_ = 8412.3;
    double exported_ = 15730.8;
};

} // namespace

std::unique_ptr<SimulatedInverter> simulate(std::shared_ptr<const Profile> profile, int index, const Sky& sky,
                                            std::function<double()> production) {
    return std::make_unique<ProfileDevice>(std::move(profile), index, sky, std::move(production));
}

} // namespace protocols::modbus
