#include "protocols/drivers/modbus/limiter.hpp"

#include "protocols/wire/modbus_frame.hpp"

#include <fmt/format.h>

namespace protocols::modbus {
namespace {

using namespace profile;
using mapping::Result;

constexpr Decimal full_power{100};
constexpr Decimal finest_step{1, 1};
constexpr int not_implemented = 0xFFFF;
constexpr std::uint8_t write_register = 6;
constexpr std::uint8_t write_registers = 16;

Range control_range(const Limit& limit, Origin origin, ControlWord word) {
    return {Table::holding, range_of(limit.percent, origin).start + word, 1};
}

std::optional<int> control_in(const Limit& limit, Origin origin, ControlWord word, const Registers& registers) {
    const auto value = Lookup{registers}.word(control_range(limit, origin, word).start);
    return limit.write == Limit::Write::sunspec && value != not_implemented ? value : std::nullopt;
}

Frame write_request(std::uint16_t unit, int address, const std::vector<int>& words, bool single) {
    Frame request{.destination = unit, .function = single ? write_register : write_registers};
    append_big_endian(request.data, address, 2);
    if (!single) {
        append_big_endian(request.data, std::ssize(words), 2);
        request.data.push_back(static_cast<std::uint8_t>(2 * words.size()));
    }
    for (const int word : words) {
        append_big_endian(request.data, word, 2);
    }
    return request;
}

} // namespace

std::vector<Range> limit_spans(const Limit& limit, Origin origin) {
    std::vector<Range> spans{range_of(limit.percent, origin)};
    if (const auto factor = factor_of(limit.percent, origin)) {
        spans.push_back(*factor);
    }
    if (limit.write == Limit::Write::sunspec) {
        for (const ControlWord word : {revert_word, ramp_word, enable_word}) {
            spans.push_back(control_range(limit, origin, word));
        }
    }
    if (limit.volatile_when) {
        add_ranges(*limit.volatile_when, origin, spans);
    }
    return spans;
}

std::optional<Decimal> limit_in(const Limit& limit, Origin origin, const Registers& registers) {
    if (control_in(limit, origin, enable_word, registers) == 0) {
        return full_power;
    }
    Lookup lookup{registers};
    const auto percent = mapping::number_in(value_in(limit.percent, origin, lookup));
    // Growatt has 255 for none.
    return percent ? std::optional{std::min(*percent, full_power)} : std::nullopt;
}

LimitCommand::LimitCommand(Command command, std::uint16_t unit, const Limit& limit, Origin origin, Reads reads)
    : command_(std::move(command)), unit_(unit), limit_(&limit), origin_(origin), reads_(std::move(reads)) {}

std::optional<Frame> LimitCommand::next() const {
    switch (stage_) {
    case Stage::over:
        return std::nullopt;
    case Stage::writing:
        return writes_.front();
    default:
        return reads_.next().transform([this](const Range& range) { return request_for(unit_, range); });
    }
}

void LimitCommand::end(Result result, std::string detail) {
    result_.outcome = {result, std::move(detail)};
    stage_ = Stage::over;
}

void LimitCommand::take(const Answer& answer) {
    if (answer.withheld && stage_ != Stage::reading_back) {
        end(Result::refused, "another master is using the bus");
    } else if (stage_ == Stage::writing) {
        take_write(answer);
    } else {
        take_read(answer);
    }
}

void LimitCommand::take_read(const Answer& answer) {
    const Frame* reply = answer.frames.empty() ? nullptr : &answer.frames.front();
    if (reply != nullptr && registers_.take(reads_.next().value_or(Range{}), *reply)) {
        reads_.answered();
    } else if (reply != nullptr && is_refusal(*reply)) {
        reads_.refused();
    } else if (stage_ == Stage::reading) {
        end(Result::refused, "the present limit could not be read, so nothing was written");
    } else {
        end(result_.outcome.succeeded() ? Result::unconfirmed : Result::no_answer, "it could not be read back");
    }
    if (stage_ == Stage::over || reads_.next()) {
        return;
    }
    in_force_ = limit_in(*limit_, origin_, registers_);
    if (stage_ == Stage::reading) {
        decide();
    } else if (in_force_ == mapping::number_in(command_.value)) {
        end(Result::applied);
    } else {
        end(result_.outcome.succeeded() ? Result::unconfirmed : Result::no_answer,
            in_force_ ? fmt::format("it reads back as {} %", in_force_->str())
                      : "the inverter does not tell its limit");
    }
}

std::optional<int> LimitCommand::control(ControlWord word) const {
    return control_in(*limit_, origin_, word, registers_);
}

std::optional<mapping::LimitManner> LimitCommand::manner() const {
    Registers one = registers_;
    one.store(range_of(limit_->percent, origin_), Bytes{0, 1});
    Lookup lookup{one};
    const auto step = mapping::number_in(value_in(limit_->percent, origin_, lookup));
    constexpr Decimal most_steps{0x7FFF};
    if (!step || *step > Decimal{1} || *step * most_steps < full_power) {
        return std::nullopt;
    }
    return mapping::LimitManner{.wears =
                                    !limit_->volatile_when || holds(*limit_->volatile_when, origin_, lookup) != true,
                                .reverts = control(revert_word).has_value(),
                                .step = std::max(*step, finest_step),
                                .timed = control(revert_word) > 0};
}

void LimitCommand::decide() {
    result_.manner = manner();
    if (!result_.manner) {
        end(Result::refused, "the inverter offers no power limit; it may have to be switched on there");
        return;
    }
    result_.before = mapping::value_of(in_force_);
    const Decimal percent = mapping::number_in(command_.value).value_or(full_power);
    plan_writes(percent);
    result_.frame = rtu::codec.encode(writes_.front());
    if (!command_.expected && in_force_ == percent) {
        end(Result::unchanged);
    } else if (command_.dry_run) {
        end(Result::deferred, "dry run; nothing was written");
    } else if (command_.expected &&
               (result_.manner->wears || !is_same_limit(in_force_.value_or(*command_.expected), *command_.expected))) {
        end(Result::deferred, "the limit has changed since it was last read");
    } else {
        stage_ = Stage::writing;
    }
}

/// The enable word is written only while it is 0: some inverters keep it in flash.
void LimitCommand::plan_writes(Decimal percent) {
    const Range place = range_of(limit_->percent, origin_);
    Registers wanted = registers_;
    write(limit_->percent, origin_, percent.to_double(), wanted);
    std::vector<int> words{Lookup{wanted}.word(place.start).value_or(0)};
    const bool disabled = control(enable_word) == 0;
    if (control(revert_word)) {
        words.insert(words.end(), {0, static_cast<int>(command_.reverts_after.count())});
        if (disabled) {
            words.insert(words.end(), {control(ramp_word).value_or(0), 1});
        }
    }
    writes_ = {write_request(unit_, place.start, words, limit_->write == Limit::Write::single)};
    if (disabled && words.size() <= enable_word) {
        writes_.push_back(write_request(unit_, place.start + enable_word, {1}, false));
    }
}

void LimitCommand::take_write(const Answer& answer) {
    writes_.pop_front();
    if (answer.frames.empty()) {
        end(Result::no_answer, "no acknowledgement came");
    } else if (const int code = rtu::exception_in(answer.frames.front()); code != 0) {
        end(Result::nack, "the inverter declined with exception " + rtu::exception_text(code));
        return;
    } else if (!writes_.empty()) {
        return;
    } else {
        end(Result::applied);
        in_force_ = mapping::number_in(command_.value);
    }
    if (!command_.expected && is_known(result_.before)) {
        reads_ = Reads::again(reads_.working());
        stage_ = Stage::reading_back;
    }
}

} // namespace protocols::modbus
