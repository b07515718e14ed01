#include "protocols/drivers/eversolar/eversolar.hpp"

#include "protocols/drivers/eversolar/simulator.hpp"
#include "protocols/families/registering/aa55.hpp"
#include "protocols/families/registering/residual_scale.hpp"

namespace protocols::eversolar {
namespace {

using namespace registering;

std::vector<Code> live_codes() {
    auto codes = usual_codes({{0x00, 0x02}, {0x04, 0x05}, {0x07, 0x0D}, {0x39, 0x3B}, {0x3D, 0xFF}});
    codes.insert(codes.end(), {{0x20, "ambient_temperature", 1, Word::with_sign},
                               {0x21, "module_temperature", 1, Word::with_sign},
                               {0x22, "irradiance", 1},
                               {0x23, "wind_speed", 1},
                               {0x38, "connect_countdown"}});
    return codes;
}

FaultNames fault_names() {
    FaultNames names = usual_fault_names();
    for (const std::size_t unused : {5U, 8U, 14U, 21U, 24U, 26U, 27U}) {
        names.at(unused) = "";
    }
    return names;
}

class Reader : public DescribedReader {
public:
    Reader() : DescribedReader(dialect(), code_book()) {}

    void adopt(const Notes& notes) override { residual_scale_.adopt(notes); }

private:
    [[nodiscard]] std::optional<Readings> identity(ByteView data) const override {
        auto readings = DescribedReader::identity(data);
        for (auto& [point, value] : readings ? std::span{*readings} : std::span<mapping::Reading>{}) {
            if (point == Point{"manufacturer"} && !is_known(value)) {
                value = "Eversolar";
            }
        }
        return readings;
    }

    /// Fifty bytes may as well be a SolaX's.
    [[nodiscard]] bool length_tells(ByteView data) const override {
        return data.size() != 50 || aa55::resembles_eversolar(data);
    }

    /// Healthy units set the whole top byte of the error word, so its bits are named only in a fault, and without that.
    void mend_live(Values& values) override {
        residual_scale_.apply(values);
        if (const auto errors = number_at(values, "fault_bits")) {
            auto bits = static_cast<std::uint32_t>(errors->to_integer());
            bits &= bits >> 24 == 0xFF ? 0x00FF'FFFFU : ~0U;
            const bool in_fault = values.at("state") == value_of(mapping::State::fault);
            values["faults"] = fault_list(in_fault ? bits : 0, code_book().faults);
        }
    }

    ResidualScale residual_scale_;
};

} // namespace

const CodeBook& code_book() {
    constexpr std::uint8_t other = unnamed_code;
    static const CodeBook book{
        .live = live_codes(),
        .faults = fault_names(),
        .layouts =
            {
                {0x00, 0x0D, 0x01, 0x04, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48,
                 0x49, 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
                {0x00, 0x0D, 0x01, 0x02, 0x04, 0x05, 0x41, 0x42, 0x43,  0x44, 0x45, 0x47, 0x48,
                 0x49, 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, other, 0x7D, 0x7E, 0x7F},
                {0x00, 0x01, 0x02, 0x04, 0x05, 0x07, 0x08, 0x09, 0x0A, 0x0B,  0x0C,  0x0D,
                 0x41, 0x42, 0x43, 0x81, 0x82, 0xC1, 0xC2, 0x3E, 0x3F, other, other, other},
            },
    };
    return book;
}

const Dialect& dialect() {
    static const auto described = [] {
        Dialect eversolar = aa55::common_dialect();
        eversolar.name = "eversolar";
        eversolar.reply_time = 1s;
        eversolar.serial_size = 16;
        eversolar.first_address = 0x10;
        // The last three are where the vendor's loggers were seen to put a unit.
        eversolar.likely_addresses = {0x10, 0x11, 0xF8, 0xF1, 0xC9};
        eversolar.reregister_as_last_resort = true;
        eversolar.description = Read{aa55::read_description, "read description"};
        eversolar.commands = {eversolar.reregister_command()};
        eversolar.make_reader = []() -> std::unique_ptr<UnitReader> { return std::make_unique<Reader>(); };
        eversolar.look_alike = aa55::not_an_eversolar;
        return eversolar;
    }();
    return described;
}

Protocol protocol() {
    Protocol eversolar = protocol_for(dialect());
    eversolar.shown_by = aa55::shows_eversolar;
    eversolar.options = {ResidualScale::option()};
    eversolar.points = Reader{}.all_points();
    add_simulator(eversolar);
    return eversolar;
}

} // namespace protocols::eversolar
