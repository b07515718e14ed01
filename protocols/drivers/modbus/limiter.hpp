// Reads and writes one inverter's power limit, a request at a time.
#pragma once

#include "protocols/bus/channel.hpp"
#include "protocols/contract/command.hpp"
#include "protocols/drivers/modbus/reads.hpp"
#include "protocols/profile/cell.hpp"

namespace protocols::modbus {

/// Where the words of SunSpec's model 123 lie, counted from the limit. Word 1, the time window, is written as 0.
enum ControlWord : std::uint8_t { revert_word = 2, ramp_word, enable_word };

/// The registers that say what the limit is, and whether it wears.
std::vector<Range> limit_spans(const profile::Limit& limit, profile::Origin origin);
/// The limit in force, in percent. Nothing if the inverter does not tell it.
std::optional<mapping::Decimal> limit_in(const profile::Limit& limit, profile::Origin origin,
                                         const profile::Registers& registers);

/// One command: it reads what is there, writes if it may, and reads back.
class LimitCommand {
public:
    /// `reads` are those that worked the last time, if there was one.
    LimitCommand(Command command, std::uint16_t unit, const profile::Limit& limit, profile::Origin origin, Reads reads);

    /// Nothing when it is over.
    [[nodiscard]] std::optional<Frame> next() const;
    void take(const Answer& answer);

    [[nodiscard]] const CommandResult& result() const { return result_; }
    /// The limit as it was last read or acknowledged.
    [[nodiscard]] std::optional<mapping::Decimal> in_force() const { return in_force_; }
    [[nodiscard]] const std::vector<Range>& working_reads() const { return reads_.working(); }

private:
    enum class Stage : std::uint8_t { reading, writing, reading_back, over };

    void take_read(const Answer& answer);
    void take_write(const Answer& answer);
    void decide();
    void plan_writes(mapping::Decimal percent);
    void end(mapping::Result result, std::string detail = {});
    [[nodiscard]] std::optional<int> control(ControlWord word) const;
    [[nodiscard]] std::optional<mapping::LimitManner> manner() const;

    Command command_;
    std::uint16_t unit_;
    const profile::Limit* limit_;
    profile::Origin origin_;
    Reads reads_;
    profile::Registers registers_;
    std::deque<Frame> writes_;
    Stage stage_ = Stage::reading;
    std::optional<mapping::Decimal> in_force_;
    CommandResult result_{{mapping::Result::refused}};
};

} // namespace protocols::modbus
