#include "protocols/drivers/comlynx/node.hpp"

#include "protocols/drivers/comlynx/greeting.hpp"
#include "protocols/drivers/comlynx/node_reader.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

using addressed::Verdict;

/// On a bus that cannot keep up, the mode is read in one pass of this many, and whenever the power starts or stops.
constexpr unsigned passes_per_mode = 6;
constexpr std::size_t power_item = 0;

bool is_phase_power(Point point) { return point >= Point{"ac_power_l1"} && point <= Point{"ac_power_l3"}; }

class DanfossNode : public addressed::Node {
public:
    DanfossNode(Address address, const addressed::Surroundings& around)
        : Node(address, address_text(address), around) {}

private:
    Task<std::optional<std::string>> identify(bool expected) override {
        Greeting greeting{address(), channel()};
        const auto information = co_await greeting.identify(expected);
        if (information) {
            information_ = *information;
            co_return information_.serial;
        }
        if (!greeting.error().empty()) {
            observer().obstacle(fmt::format("{} is asked who it is, and reports {}", subject(), greeting.error()));
        }
        co_return std::nullopt;
    }

    /// The model is asked for at each waking, so that a reply lost once cannot mislabel an inverter for good.
    Task<std::optional<Introduction>> introduce(std::string serial) override {
        Greeting greeting{address(), channel()};
        const auto detected = co_await greeting.detect_model();
        Notes notes = settings().notes_for(serial);
        notes.erase("detected_model");
        const auto model = model_in(notes) ? model_in(notes) : detected;
        if (!model) {
            co_return std::nullopt;
        }
        reader_ = NodeReader{*model};
        Introduction introduction{
            identity_of(address(), serial, reader_, detected), node_readings(information_), {}, settings().interval};
        std::ranges::copy(reader_.model_readings(), std::back_inserter(introduction.readings));
        std::ranges::transform(reader_.parameters(), std::back_inserter(introduction.tiers), &Parameter::tier);
        co_return introduction;
    }

    Task<Answer> ask(std::size_t item) override {
        return channel().ask(parameter_request(address(), parameter(item).id), reply_time);
    }

    Verdict read(std::size_t item, const Frame& reply, Readings& readings) override {
        if (const auto error = is_off(item, &reply) ? std::nullopt : error_in(reply)) {
            observer().notice(fmt::format("{} reports {}", serial(), *error));
        }
        // An error does not name its parameter, and may be a passing one.
        const auto message = parameter_in(reply);
        if (!message) {
            return Verdict::failed;
        }
        reader_.read(parameter(item), *message, readings);
        return message->failed ? Verdict::lacking : Verdict::value;
    }

    void read_nothing(std::size_t item, Readings& readings) override {
        reader_.read_nothing(parameter(item), readings);
    }

    void settle(std::size_t item, Verdict verdict, const Frame* reply, Readings& readings) override {
        if (is_off(item, reply)) {
            rest_module(parameter(item).id.module, readings);
            return;
        }
        Node::settle(item, verdict, reply, readings);
        // Where the power itself is not to be had, that of the phases stands in for it. Each is read once more before
        // it goes back, since its own tier may have passed it by.
        const bool has_power = rota().item(power_item).failures == 0;
        for (std::size_t other = 0; other < reader_.parameters().size(); ++other) {
            if ((has_power ? other == item : item == power_item) && is_phase_power(parameter(other).point)) {
                rota().set_tier(other, has_power ? parameter(other).tier : Tier::vital);
            }
        }
    }

    bool cuts_short(Tier tier, const Readings& readings) override {
        const Rota::Pass& pass = rota().pass(tier);
        if (tier != Tier::vital || pass.next != power_item + 1 || rota().item(power_item).failures > 0) {
            return false;
        }
        const bool has_power = mapping::number_in(readings, "ac_power") > Decimal{};
        const bool changed = std::exchange(had_power_, has_power) != has_power;
        if (changed && has_power) {
            // What a unit could not give while it was shut down, it may well give now.
            rota().end_rests();
        }
        return !changed && pass.late && (pass.count + address()) % passes_per_mode != 0 && pass.count > 0;
    }

    [[nodiscard]] const Parameter& parameter(std::size_t item) const { return reader_.parameters().at(item); }

    /// Only the DC modules of a UniLynx go off by themselves.
    [[nodiscard]] bool is_off(std::size_t item, const Frame* reply) const {
        return reply != nullptr && says_module_off(*reply) && parameter(item).id.module < ac_module;
    }

    void rest_module(std::uint8_t module, Readings& readings) {
        for (std::size_t item = 0; item < reader_.parameters().size(); ++item) {
            if (parameter(item).id.module == module) {
                rota().rest(item, channel().now() + Rota::short_rest);
                read_nothing(item, readings);
            }
        }
    }

    NodeInformation information_;
    NodeReader reader_{Model::triplelynx};
    bool had_power_ = false;
};

} // namespace

std::unique_ptr<addressed::Node> make_node(Address address, const addressed::Surroundings& around) {
    return std::make_unique<DanfossNode>(address, around);
}

} // namespace protocols::comlynx
