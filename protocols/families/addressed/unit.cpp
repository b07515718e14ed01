#include "protocols/families/addressed/unit.hpp"

#include <algorithm>

namespace protocols::addressed {

Unit::Unit(const Dialect& dialect, Address address, const DriverSettings& settings)
    : settings_(&settings), reader_(dialect.make_reader()),
      identity_{"", std::string{dialect.name}, std::to_string(address)} {}

void Unit::name(const std::string& serial) {
    if (std::exchange(identity_.serial, serial) != serial) {
        for (const Identity& known : settings_->known) {
            inherit(known);
        }
        reader_->adopt(settings_->notes_for(serial));
    }
}

void Unit::inherit(const Identity& earlier) {
    if (earlier.serial == serial()) {
        add_points(earlier.points);
        reader_->adopt(earlier.notes);
        identity_.notes = reader_->notes();
    }
}

void Unit::add_points(std::span<const Point> points) {
    for (const Point point : points) {
        if (const auto place = std::ranges::lower_bound(identity_.points, point);
            place == identity_.points.end() || *place != point) {
            identity_.points.insert(place, point);
        }
    }
}

Understood Unit::read(const Frame* request, const Frame& reply) {
    Understood understood = reader_->read(request, reply);
    if (const auto serial = reader_->serial()) {
        name(serial->empty() ? settings_->serial_for(identity_.address) : *serial);
    }
    for (const mapping::Reading& reading : understood.readings) {
        if (is_known(reading.value)) {
            add_points({&reading.point, 1});
        }
    }
    identity_.notes = reader_->notes();
    return understood;
}

} // namespace protocols::addressed
