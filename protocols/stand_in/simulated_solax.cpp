#include "protocols/stand_in/simulated_solax.hpp"

#include "protocols/profile/registers.hpp"
#include "protocols/stand_in/meter.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace protocols::stand_in {
namespace {

using namespace std::chrono_literals;

constexpr profile::Range type_read{profile::Table::holding, 0x0B, 1};
constexpr profile::Range integer_read{profile::Table::holding, 0x0E, 1};
constexpr profile::Range float_read{profile::Table::input, 0x0C, 2};
constexpr profile::Range imported_read{profile::Table::input, 0x48, 2};
constexpr profile::Range exported_read{profile::Table::input, 0x4A, 2};
constexpr profile::Range energy_read{profile::Table::holding, 0x08, 4};
constexpr unsigned turns_per_round = 40;

// Nobody has measured these.
constexpr double rated_watts = 3000;
constexpr double watts_per_second = 600;
constexpr double share_per_reading = 0.2;
constexpr mapping::Duration fault_after = 5s;

} // namespace

void SimulatedSolax::fault() {
    type_.reset();
    told_.reset();
    wanted_ = watts_ = 0;
}

Bytes SimulatedSolax::ask(mapping::Instant now) {
    if (type_ && now - told_at_ > fault_after) {
        fault();
    }
    const double reach = watts_per_second * mapping::to_seconds(now - std::exchange(moved_, now));
    watts_ = std::min(std::clamp(wanted_, watts_ - reach, watts_ + reach), rated_watts * sky_.sun(now));

    deframer_.flush();
    const unsigned turn = turn_++ % turns_per_round;
    const bool floats = type_ == solax_meter_type;
    profile::Range read = floats ? float_read : integer_read;
    if (turn % 2 == 1 || !type_) {
        read = type_read;
    } else if (turn < 4) {
        read = !floats ? energy_read : turn == 0 ? imported_read : exported_read;
    }
    // Every other request looks for a second meter.
    asked_ = profile::request_for(turn % 2 == 1 ? 2 : 1, read);
    return rtu::codec.encode(*asked_);
}

void SimulatedSolax::hear(ByteView bytes, mapping::Instant now) {
    for (const Piece& piece : deframer_.feed(bytes)) {
        if (!piece.frame && piece.frame.error() == Rejection::checksum) {
            fault();
        } else if (piece.frame && asked_ && asked_->destination == 1 && !rtu::codec.mismatch(*asked_, *piece.frame) &&
                   rtu::exception_in(*piece.frame) == 0) {
            take(*piece.frame, now);
        }
    }
}

void SimulatedSolax::take(const Frame& reply, mapping::Instant now) {
    const auto read = profile::range_of(std::exchange(asked_, std::nullopt).value_or(Frame{}));
    const ByteView data = ByteView{reply.data}.subspan(1);
    if (read == type_read) {
        const int type = static_cast<int>(big_endian(data));
        type_ = type == 0 || type == solax_meter_type ? std::optional{type} : std::nullopt;
        told_at_ = now;
    } else if (read == float_read || read == integer_read) {
        const double grid = read == float_read ? static_cast<double>(std::bit_cast<float>(big_endian(data)))
                                               : static_cast<std::int16_t>(big_endian(data));
        told_ = grid;
        told_at_ = now;
        wanted_ = std::clamp(watts_ + share_per_reading * (grid + export_watts_), 0.0, rated_watts);
    }
}

} // namespace protocols::stand_in
