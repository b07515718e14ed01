#include "protocols/drivers/comlynx/interpreter.hpp"

#include "protocols/drivers/comlynx/node_reader.hpp"
#include "protocols/drivers/comlynx/status.hpp"

#include <fmt/format.h>

namespace protocols::comlynx {
namespace {

std::string_view message_name(std::uint8_t function) {
    switch (function & type_mask) {
    case type_ping:
        return "ping";
    case type_node_information:
        return "node information";
    case type_parameter:
        return "parameter";
    default:
        return "undocumented";
    }
}

constexpr Decimal highest_dlx_mode{7};

Model family_of(ParameterId id) { return id.module == communication_board ? Model::triplelynx : Model::unilynx; }

class ComLynxInterpreter : public Interpreter {
public:
    ComLynxInterpreter(Observer& observer, DriverSettings settings)
        : observer_(observer), settings_(std::move(settings)) {
        for (const Identity& known : settings_.known) {
            if (const auto address = parse_address(known.address)) {
                name(node_at(*address), known.serial);
            }
        }
    }

    Explanation see(const Frame& frame) override {
        Explanation explanation{
            .summary = fmt::format("{}: {}", is_request(frame) ? "request" : "reply", message_name(frame.function)),
            .fields = {{"source", address_text(frame.source)}, {"destination", address_text(frame.destination)}}};
        const auto asked = std::exchange(last_request_, is_request(frame) ? std::optional{frame} : std::nullopt);
        if (const auto error = error_in(frame)) {
            explanation.fields.emplace_back("error", *error);
            const auto request = asked && asked->destination == frame.source ? parameter_in(*asked) : std::nullopt;
            if (request && says_module_off(frame)) {
                see_reply(frame.source, {request->id, true}, explanation);
            }
        } else if (const auto message = parameter_in(frame)) {
            describe(frame, *message, explanation);
        } else if (const auto information = node_information_in(frame)) {
            explanation.readings = node_readings(*information);
            name(node_at(frame.source), information->serial);
            report(frame.source, explanation.readings);
        } else {
            explanation.understood = is_request(frame) || (frame.function & type_mask) == type_ping;
        }
        return explanation;
    }

private:
    struct Heard {
        Reporter reporter;
        std::string serial{};
        std::optional<NodeReader> reader{};
        std::optional<Model> family{}; ///< by the module that answers
        std::optional<Model> detected{};
        std::optional<Model> announced{};
        bool maker_said = false;
    };

    Heard& node_at(Address address) { return nodes_.try_emplace(address, Heard{Reporter{observer_}}).first->second; }

    void name(Heard& node, const std::string& serial) {
        if (serial == node.serial) {
            return;
        }
        // What was heard before an inverter gave its name still holds; what was heard of another does not.
        if (!std::exchange(node.serial, serial).empty()) {
            node.reader.reset();
            node.family = node.detected = node.announced = std::nullopt;
            node.maker_said = false;
        }
        if (const auto model = model_in(settings_.notes_for(serial))) {
            node.detected = model;
        }
    }

    void describe(const Frame& frame, const ParameterMessage& message, Explanation& explanation) {
        const Parameter* known = NodeReader{family_of(message.id)}.find(message.id);
        explanation.summary.append(" ").append(known != nullptr ? known->point.name() : "not in the guide");
        explanation.fields.emplace_back("module", std::to_string(message.id.module));
        explanation.fields.emplace_back("index", fmt::format("{:02X}/{:02X}", message.id.index, message.id.sub_index));
        if (is_request(frame)) {
            return;
        }
        if (message.failed) {
            explanation.fields.emplace_back("error", "parameter not supported");
        } else {
            const auto number = message.number();
            explanation.fields.emplace_back("type", name_of(message.type));
            explanation.fields.emplace_back("raw", number ? number->str() : fmt::format("0x{:08X}", message.raw));
        }
        see_reply(frame.source, message, explanation);
    }

    void see_reply(Address source, const ParameterMessage& message, Explanation& explanation) {
        Heard& node = node_at(source);
        if (message.id == hardware_type && message.number() == Decimal{dlx_hardware_type}) {
            node.detected = Model::dlx;
        } else if (message.id == product_family && message.number() == Decimal{flx_product_family}) {
            node.detected = Model::flx;
        } else if (!node.detected && !message.failed &&
                   (message.id == hardware_type || family_of(message.id) == Model::unilynx)) {
            node.detected = family_of(message.id);
        }
        node.family = message.failed ? node.family : family_of(message.id);
        const Model model = node.detected.value_or(family_of(message.id));
        if (!node.reader || node.reader->model() != model) {
            node.reader.emplace(model);
        }
        Readings facts;
        if (std::exchange(node.announced, node.detected) != node.detected) {
            facts = node.reader->model_readings();
        } else if (!node.detected && !std::exchange(node.maker_said, true)) {
            facts = {{"manufacturer", "Danfoss"}};
        }
        if (const Parameter* parameter = node.reader->find(message.id)) {
            node.reader->read(*parameter, message, explanation.readings);
        }
        for (const auto& [point, value] : explanation.readings) {
            if (point == Point{"serial"} && is_known(value)) {
                name(node, text_of(value));
            }
        }
        if (!node.detected && message.id == mode_of(communication_board) && message.number() <= highest_dlx_mode) {
            // A DLX that produces and a TripleLynx that is off send the same number.
            add_mode(facts, std::nullopt, {});
        } else {
            facts.insert(facts.end(), explanation.readings.begin(), explanation.readings.end());
        }
        report(source, facts);
    }

    void report(Address source, const Readings& readings) {
        Heard& node = node_at(source);
        // Until a module has answered, the family is a guess and its points are not to be announced.
        const Identity identity = node.reader && node.reader->model() == (node.detected ? node.detected : node.family)
                                      ? identity_of(source, node.serial, *node.reader, node.detected)
                                      : Identity{.serial = "", .address = address_text(source)};
        node.reporter.report(identity, readings);
    }

    Observer& observer_;
    DriverSettings settings_;
    std::map<Address, Heard> nodes_;
    std::optional<Frame> last_request_;
};

} // namespace

std::unique_ptr<Interpreter> make_interpreter(Observer& observer, const DriverSettings& settings) {
    return std::make_unique<ComLynxInterpreter>(observer, settings);
}

} // namespace protocols::comlynx
