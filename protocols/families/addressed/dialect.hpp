// A protocol with numbered addresses, described so that the family can search, poll and overhear it.
#pragma once

#include "protocols/contract/protocol.hpp"
#include "protocols/families/addressed/node.hpp"

namespace protocols::addressed {

using namespace std::chrono_literals;

/// The source of a reply that does not say where it comes from.
inline constexpr Address unnamed = 0xFFFF;

/// A request without its addresses.
struct Query {
    std::uint8_t control = 0;
    std::uint8_t function = 0;
    Bytes data{};
};

struct Item {
    Query query;
    Tier tier;
};

struct Understood {
    Verdict verdict = Verdict::value;
    Readings readings{};
    Readings unproven{};   ///< no checksum covers them, and nothing bears them out yet. Only `decode` shows these.
    std::string trouble{}; ///< for a message, after "the inverter at 2 "

    static Understood failed(std::string trouble = {}) { return {Verdict::failed, {}, {}, std::move(trouble)}; }
};

/// Turns one device's replies into readings, whoever has asked for them.
class UnitReader {
public:
    /// A query whose reply is always the same, and unlike any value's.
    struct Marker {
        Query query;
        Bytes reply;
    };

    virtual ~UnitReader() = default;
    /// `request` is null if it was not heard.
    virtual Understood read(const Frame* request, const Frame& reply) = 0;
    /// Nothing while it is not known, and empty if the device has none.
    [[nodiscard]] virtual std::optional<std::string> serial() const = 0;
    /// What must still be asked, after the hail, before the serial number and the items are known.
    [[nodiscard]] virtual std::optional<Query> next_question() const { return std::nullopt; }
    /// That question meets silence on a link that works. False if the device cannot be read without an answer.
    virtual bool do_without_answer() { return false; }
    /// What to poll. The vital ones give the power.
    [[nodiscard]] virtual std::vector<Item> items() const = 0;
    /// Those that the items will bring. Any others are added as they come.
    [[nodiscard]] virtual std::vector<Point> points() const { return {}; }
    /// Where replies name neither sender nor request: what shows that no late one is still on its way.
    [[nodiscard]] virtual std::optional<Marker> marker() const { return std::nullopt; }
    /// The user's options for this device, and what was learnt of it before.
    virtual void adopt(const Notes& /*notes*/) {}
    /// What it has learnt that is worth keeping.
    [[nodiscard]] virtual Notes notes() const { return {}; }
    /// Something has passed on the bus that could not be read.
    virtual void interrupt() {}
};

struct Dialect {
    std::string_view name;
    const Codec* codec;
    Timing timing;
    Duration reply_time;  ///< the longest that a device may take
    Duration search_time; ///< what an address that is probably empty is given
    Address master = 0;
    Address lowest;
    Address highest;
    /// The factory's comes first. One outside the range is a broadcast that a lone device answers.
    std::vector<Address> likely_addresses;
    /// A harmless read that every device answers.
    Query hail;
    /// What detection and the search send, if it is not the hail.
    std::optional<Query> probe{};
    /// The longest time between two polls over the network, whatever the interval.
    Duration keep_alive = 24h;
    std::unique_ptr<UnitReader> (*make_reader)();
    /// The summary and fields of one frame. A reply comes with its request, if that was heard.
    Explanation (*describe)(const Frame& frame, const Frame* request);
    /// All that its readers can give, in any order.
    std::vector<Point> points{};

    [[nodiscard]] Frame request(Address address, const Query& query) const {
        return {master, address, query.control, query.function, query.data};
    }
    [[nodiscard]] bool has(Address address) const { return address >= lowest && address <= highest; }
    [[nodiscard]] std::optional<Address> parse_address(std::string_view text) const;
};

/// The parts of a Protocol that follow from its dialect, which must outlive it.
Protocol protocol_for(const Dialect& dialect);

} // namespace protocols::addressed
