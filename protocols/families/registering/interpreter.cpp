#include "protocols/families/registering/interpreter.hpp"

#include "protocols/families/registering/unit.hpp"
#include "protocols/families/registering/written_values.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

namespace protocols::registering {
namespace {

class RegisteringInterpreter : public Interpreter {
public:
    RegisteringInterpreter(const Dialect& dialect, Observer& observer, DriverSettings settings)
        : dialect_(dialect), observer_(observer), settings_(std::move(settings)) {
        for (const Identity& known : settings_.known) {
            if (const auto address = parse_address(known.address)) {
                unit_at(*address).recall(known);
            }
        }
    }

    Explanation see(const Frame& frame) override {
        const bool request = dialect_.is_request(frame);
        const std::uint8_t function = request ? frame.function : dialect_.request_function(frame);
        Explanation explanation{
            .summary = fmt::format("{}: {}", request ? "request" : "reply", message_name(frame.control, function)),
            .fields = {{"source", fmt::format("0x{:02X}", frame.source)},
                       {"destination", fmt::format("0x{:02X}", frame.destination)},
                       {"control", fmt::format("0x{:02X}", frame.control)},
                       {"function", fmt::format("0x{:02X}", frame.function)}}};
        const bool registering = frame.control == dialect_.register_control && !frame.data.empty();
        if (const auto foreign = request ? std::nullopt : dialect_.foreign(frame)) {
            see_look_alike(frame, *foreign, explanation);
        } else if (dialect_.is_offer(frame)) {
            explanation.fields.emplace_back("offered serial", text_field(dialect_.serial_in(frame.data)));
        } else if (registering && request && function == dialect_.function_of(Registering::assign)) {
            see_assignment(frame, explanation);
        } else if (!request && frame.control == dialect_.read_control && find_read(function) != nullptr) {
            see_reading(frame, function, explanation);
        } else if (!request && (frame.data == Bytes{ack} || frame.data == Bytes{nack})) {
            explanation.fields.emplace_back("answer", frame.data.front() == ack ? "ACK" : "NACK");
        } else if (request) {
            add_written_values(dialect_.commands, frame, explanation);
        }
        if (!frame.data.empty() && explanation.readings.empty()) {
            explanation.fields.emplace_back("data", to_hex(frame.data));
        }
        return explanation;
    }

private:
    Unit& unit_at(std::uint16_t number) {
        const auto address = static_cast<std::uint8_t>(number);
        return units_.try_emplace(address, dialect_, address, observer_, settings_).first->second;
    }

    [[nodiscard]] const Read* find_read(std::uint8_t function) const {
        for (const Read* read :
             {&dialect_.identity, &dialect_.live, dialect_.description ? &*dialect_.description : &dialect_.live}) {
            if (read->function == function) {
                return read;
            }
        }
        const auto found = std::ranges::find(dialect_.settings, function, &Read::function);
        return found == dialect_.settings.end() ? nullptr : &*found;
    }

    [[nodiscard]] std::string message_name(std::uint8_t control, std::uint8_t function) const {
        if (control == dialect_.register_control && function == dialect_.function_of(Registering::query)) {
            return "off-line query";
        }
        if (control == dialect_.register_control && function == dialect_.function_of(Registering::assign)) {
            return "assign address";
        }
        if (const Read* read = find_read(function); read != nullptr && control == dialect_.read_control) {
            return std::string{read->name};
        }
        if (const auto read = std::ranges::find(dialect_.unasked, function, &Read::function);
            read != dialect_.unasked.end() && control == dialect_.read_control) {
            return std::string{read->name};
        }
        std::string names;
        for (const CommandSpec& spec : dialect_.commands) {
            if (spec.control == control && spec.function == function) {
                names.append(names.empty() ? "" : " and ").append(spec.name);
            }
        }
        return names.empty() ? "undocumented" : names;
    }

    void see_assignment(const Frame& frame, Explanation& explanation) {
        const std::string offered = text_field(dialect_.serial_in(ByteView{frame.data}.first(frame.data.size() - 1)));
        const std::uint8_t address = frame.data.back();
        explanation.fields.emplace_back("serial", offered);
        explanation.fields.emplace_back("new address", fmt::format("0x{:02X}", address));
        // The assignment repeats the offer, which may not have been heard.
        Frame offer{0, dialect_.master, frame.control,
                    static_cast<std::uint8_t>(dialect_.query_function ^ dialect_.reply_mask), frame.data};
        offer.data.pop_back();
        if (const auto foreign = dialect_.foreign(offer)) {
            observer_.obstacle(*foreign);
            shun(address);
            return;
        }
        foreign_.erase(address);
        const bool anonymous = offered == dialect_.placeholder;
        const Unit& holder = unit_at(address);
        // The address may have changed hands. A placeholder proves nothing, but a lone inverter can only be itself.
        const bool same = anonymous ? units_.size() == 1 : holder.offered() == offered || holder.serial() == offered;
        if (!same) {
            units_.erase(address);
        }
        unit_at(address).set_offered(offered);
    }

    void see_look_alike(const Frame& frame, const std::string& message, Explanation& explanation) {
        explanation.fields.emplace_back("another make", message);
        observer_.obstacle(message);
        if (frame.control == dialect_.read_control) {
            shun(static_cast<std::uint8_t>(frame.source));
        }
    }

    void shun(std::uint8_t address) {
        units_.erase(address);
        foreign_.insert(address);
    }

    void see_reading(const Frame& frame, std::uint8_t function, Explanation& explanation) {
        if (function == dialect_.identity.function) {
            foreign_.erase(static_cast<std::uint8_t>(frame.source));
        } else if (foreign_.contains(static_cast<std::uint8_t>(frame.source))) {
            explanation.fields.emplace_back("another make", "this address has shown itself to be one");
            return;
        }
        Unit& unit = unit_at(frame.source);
        if (function == dialect_.live.function && unit.serial().empty()) {
            unit.name(unit.offered()); // this master does not ask for the identity
        }
        const auto readings = unit.read(frame);
        explanation.understood = readings.has_value();
        if (readings) {
            explanation.readings = *readings;
            unit.report(*readings);
            unit.count({{frame}});
        }
        if (function == dialect_.live.function && !unit.advice().empty()) {
            explanation.fields.emplace_back("note", unit.advice());
        }
    }

    const Dialect& dialect_;
    Observer& observer_;
    DriverSettings settings_;
    std::map<std::uint8_t, Unit> units_;
    std::set<std::uint8_t> foreign_; ///< the addresses of devices of another make
};

} // namespace

std::unique_ptr<Interpreter> make_interpreter(const Dialect& dialect, Observer& observer,
                                              const DriverSettings& settings) {
    return std::make_unique<RegisteringInterpreter>(dialect, observer, settings);
}

} // namespace protocols::registering
