#include "protocols/families/registering/unit.hpp"

namespace protocols::registering {

Unit::Unit(const Dialect& dialect, std::uint8_t address, Observer& observer, const DriverSettings& settings)
    : dialect_(&dialect), settings_(&settings), address_(address), reader_(dialect.make_reader()), reporter_(observer),
      observer_(&observer) {}

void Unit::name(const std::string& serial) {
    if (serial == serial_) {
        return;
    }
    if (!serial_.empty()) {
        reader_ = dialect_->make_reader();
    }
    serial_ = serial;
    reader_->adopt(settings_->notes_for(serial));
}

void Unit::recall(const Identity& known) {
    name(known.serial);
    set_offered(note_in(known.notes, "offered"));
}

std::optional<Readings> Unit::read(const Frame& reply) {
    const auto function = dialect_->request_function(reply);
    auto readings = dialect_->foreign(reply) ? std::nullopt : reader_->read(function, reply.data);
    if (readings && function == dialect_->identity.function) {
        const Value given = value_at(*readings, "serial");
        const std::string serial = is_known(given) ? text_of(given) : offered_;
        if (serial.empty()) {
            return std::nullopt;
        }
        std::erase_if(*readings, [](const mapping::Reading& reading) { return reading.point == Point{"serial"}; });
        readings->push_back({"serial", serial});
        name(serial);
    }
    return readings;
}

void Unit::report(const Readings& readings) {
    Identity identity{serial_, std::string{dialect_->name}, std::to_string(address_), reader_->notes(),
                      reader_->points()};
    identity.can_limit = dialect_->has_command("power_limit");
    if (!offered_.empty()) {
        identity.notes["offered"] = offered_;
    }
    reporter_.report(identity, readings);
    if (!serial_.empty() && !advice().empty() && !std::exchange(advised_, true)) {
        observer_->notice(serial_ + ": " + advice());
    }
}

} // namespace protocols::registering
