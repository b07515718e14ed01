#include "protocols/drivers/phoenixtec/phoenixtec.hpp"

#include "protocols/drivers/phoenixtec/simulator.hpp"
#include "protocols/families/registering/residual_scale.hpp"

#include <fmt/format.h>

namespace protocols::phoenixtec {
namespace {

using namespace registering;

class Reader : public DescribedReader {
public:
    Reader() : DescribedReader(dialect(), code_book()) {}

    void adopt(const Notes& notes) override { residual_scale_.adopt(notes); }

private:
    [[nodiscard]] std::optional<Readings> identity(ByteView data) const override {
        return DescribedReader::identity(cut_at_nuls(data));
    }

    void mend_live(Values& values) override {
        forget_zero(values, "grid_impedance_l1");
        residual_scale_.apply(values);
    }

    ResidualScale residual_scale_;
};

std::string look_alike(const Frame& reply) {
    return reply.source < 0xFE00
               ? ""
               : fmt::format("the device that answers from address 0x{:04X} is not a Phoenixtec; it is "
                             "probably a KLNE Sunteams, and gets no values",
                             reply.source);
}

} // namespace

const CodeBook& code_book() {
    static const CodeBook book{
        .live = usual_codes({{0x00, 0x0A}, {0x0C, 0x0D}, {0x40, 0x45}, {0x47, 0x4A}, {0x4C, 0x4C}, {0x78, 0x7F}}),
        .settings = usual_setting_codes({{0x40, 0x41}, {0x44, 0x49}}),
        .layouts =
            {
                {0x00, 0x0D, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x49,
                 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
                {0x00, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0D, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45,
                 0x47, 0x48, 0x49, 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
                {0x00, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x47, 0x48, 0x49,
                 0x4A, 0x4C, 0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F},
            },
    };
    return book;
}

const Dialect& dialect() {
    static const auto described = [] {
        Dialect phoenixtec{
            .name = "phoenixtec",
            .framing = {.header = {0xAA, 0xAA}, .address_size = 2, .negated_sum = false},
            .codec = codec_of<dialect>(),
            .master = 0x0100,
            .assigner = 0x0100,
            .register_control = 0x00,
            .query_function = 0x00,
            .read_control = 0x01,
            .reply_mask = 0x80,
            .first_address = 0x01,
            .likely_addresses = {0x01, 0x02},
            .reregister_as_last_resort = true,
            .identity = {read_identity, "identity"},
            .live = {read_live, "live data"},
            .description = Read{read_description, "read description"},
            .settings = {{read_settings_description, "settings description"}, {read_settings, "settings"}},
            .make_reader = []() -> std::unique_ptr<UnitReader> { return std::make_unique<Reader>(); },
            .look_alike = look_alike,
        };
        phoenixtec.commands = {phoenixtec.reregister_command()};
        return phoenixtec;
    }();
    return described;
}

Protocol protocol() {
    Protocol phoenixtec = protocol_for(dialect());
    phoenixtec.options = {ResidualScale::option()};
    phoenixtec.points = Reader{}.all_points();
    add_simulator(phoenixtec);
    return phoenixtec;
}

} // namespace protocols::phoenixtec
