// A Modbus bus in virtual time, set up from a configuration's text, with simulated and recorded devices on it.
#pragma once

#include "gateway/config/profile.hpp"
#include "protocols/profile/overheard.hpp"
#include "tests/protocols/site.hpp"

namespace tests {

using profile::Range;
using profile::Table;

gateway::ProfilePointer profile_named(const std::string& name);
/// `keys` are those of one bus, in YAML's flow style and without the port.
MasterSettings bus_settings(const std::string& keys);
/// The keys for one device at address 1. `more` are further keys of the device.
inline std::string one_device(const std::string& name, const std::string& more = "") {
    return fmt::format("baud: 9600, devices: [{{address: 1, profile: {}{}}}]", name, more);
}
/// With its checksum, which shares no code with the codec's.
Bytes rtu_frame(std::string_view content);
std::unique_ptr<SimulatedInverter> simulated(const std::string& name, int address, const Sky& sky = still_sky);

/// Answers a read only if it has every register of it.
struct Recorded {
    profile::Registers registers;
    int address = 1;
    enum class Manner : std::uint8_t { refuses, ignores, gives_zeros } unknown = Manner::refuses;
    int largest_read = 125;

    /// The registers in one of a built-in profile's samples.
    static Recorded of(const std::string& name, std::size_t sample = 0);
    void put(Table table, int start, std::string_view hex_words);
    [[nodiscard]] Bytes answer(const Frame& request) const;
};

class Bench : public Rig {
public:
    explicit Bench(const std::string& keys);

    /// The device stays in reach, so that a test can change it.
    Recorded& attach(Recorded device);
    /// The reads since `since`, as "input registers 0 to 75".
    [[nodiscard]] std::set<std::string> reads(Instant since) const;
    [[nodiscard]] const Values& values() { return seen.one().values; }

private:
    std::deque<Recorded> recorded_;
};

} // namespace tests
