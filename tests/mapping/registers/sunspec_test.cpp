#include "mapping/core/text.hpp"
#include "tests/mapping/rig.hpp"

#include <fmt/format.h>

using namespace tests;

namespace {

// The fields of the SunSpec Alliance's model definitions, as pysunspec2 ships them. A plain name is 16 bits without a
// sign; "-" marks a signed field, scale factor or pad, and ":n" a length in registers.
constexpr std::string_view model_1 = "Mn:16 Md:16 Opt:8 Vr:8 SN:16 DA -Pad";
constexpr std::string_view model_10x =
    "A AphA AphB AphC -A_SF PPVphAB PPVphBC PPVphCA PhVphA PhVphB PhVphC -V_SF -W -W_SF Hz -Hz_SF -VA -VA_SF -VAr "
    "-VAr_SF -PF -PF_SF WH:2 -WH_SF DCA -DCA_SF DCV -DCV_SF -DCW -DCW_SF -TmpCab -TmpSnk -TmpTrns -TmpOt -Tmp_SF St "
    "StVnd Evt1:2 Evt2:2 EvtVnd1:2 EvtVnd2:2 EvtVnd3:2 EvtVnd4:2";
constexpr std::string_view model_120 =
    "DERTyp WRtg -WRtg_SF VARtg -VARtg_SF -VArRtgQ1 -VArRtgQ2 -VArRtgQ3 -VArRtgQ4 -VArRtg_SF ARtg -ARtg_SF -PFRtgQ1 "
    "-PFRtgQ2 -PFRtgQ3 -PFRtgQ4 -PFRtg_SF WHRtg -WHRtg_SF AhrRtg -AhrRtg_SF MaxChaRte -MaxChaRte_SF MaxDisChaRte "
    "-MaxDisChaRte_SF -Pad";
constexpr std::string_view model_123 =
    "Conn_WinTms Conn_RvrtTms Conn WMaxLimPct WMaxLimPct_WinTms WMaxLimPct_RvrtTms WMaxLimPct_RmpTms WMaxLim_Ena "
    "-OutPFSet OutPFSet_WinTms OutPFSet_RvrtTms OutPFSet_RmpTms OutPFSet_Ena -VArWMaxPct -VArMaxPct -VArAvalPct "
    "VArPct_WinTms VArPct_RvrtTms VArPct_RmpTms VArPct_Mod VArPct_Ena -WMaxLimPct_SF -OutPFSet_SF -VArPct_SF";
constexpr std::string_view model_160 = "-DCA_SF -DCV_SF -DCW_SF -DCWH_SF Evt:2 N TmsPer";
constexpr std::string_view module_160 = "ID IDStr:8 DCA DCV DCW DCWH:2 Tms:2 -Tmp DCSt DCEvt:2";

using Fields = std::map<std::string, std::string>;

std::string decoded(const Words& words, bool with_sign) {
    if (words.size() > 2) {
        std::string text;
        for (const auto word : words) {
            text += {static_cast<char>(word >> 8), static_cast<char>(word)};
        }
        return text.substr(0, text.find('\0'));
    }
    if (words == (with_sign ? Words{0x8000} : Words(words.size(), 0xFFFF))) {
        return "";
    }
    if (words.size() == 2) {
        return std::to_string(words[0] * 65536LL + words[1]);
    }
    return std::to_string(with_sign ? int{static_cast<std::int16_t>(words.at(0))} : int{words.at(0)});
}

/// Reads field by field, as a client may, and leaves out those that say "not implemented".
Fields fields(Rig& rig, int unit, int address, std::string_view definition) {
    Fields found;
    for (auto field : split(definition, ' ')) {
        const bool with_sign = field.starts_with('-');
        const auto parts = split(field.substr(with_sign ? 1 : 0), ':');
        const auto size = parts.size() == 2 ? parse_integer(parts[1]).value_or(0) : 1;
        if (auto text = decoded(rig.registers(unit, address, static_cast<std::size_t>(size)), with_sign);
            !text.empty()) {
            found[std::string{parts[0]}] = text;
        }
        address += static_cast<int>(size);
    }
    return found;
}

std::string listed(const Fields& found) {
    std::string text;
    for (const auto& [name, value] : found) {
        text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, value);
    }
    return text;
}

/// "address:id/length" of each model.
std::string chain(Rig& rig, int unit) {
    std::string text;
    for (int address = 40002;;) {
        const Words head = rig.registers(unit, address, 2);
        text += fmt::format("{}:{}/{} ", address, head.at(0), head.at(1));
        if (head[0] == 0xFFFF) {
            return text;
        }
        address += 2 + head[1];
    }
}

struct SinglePhase : Rig {
    SinglePhase() {
        add("XM01", {"fault_bits", "power_limit"});
        read("XM01", {{"ac_power", dec("555")},
                      {"ac_current_l1", dec("2.4")},
                      {"ac_voltage_l1", dec("238.9")},
                      {"ac_frequency", dec("49.98")},
                      {"pv1_voltage", dec("200")},
                      {"pv1_current", dec("2.9")},
                      {"temperature", dec("-3")},
                      {"mode_code", dec("2")},
                      {"fault_bits", dec("0")},
                      {"state", "producing"},
                      {"faults", Names{}},
                      {"energy_total", dec("2398.3")}});
    }
};

} // namespace

TEST_CASE_METHOD(SinglePhase, "a single-phase inverter reads as the model definitions say") {
    CHECK(registers(1, 40000, 2) == Words{0x5375, 0x6E53});
    CHECK(chain(*this, 1) == "40002:1/66 40070:101/50 40122:120/26 40150:123/24 40176:160/28 40206:65535/0 ");
    CHECK(listed(fields(*this, 1, 40004, model_1)) == "DA=1 Md=Sun 3 Mn=Acme Opt=test SN=XM01 Vr=V1.00");
    CHECK(
        listed(fields(*this, 1, 40072, model_10x)) ==
        "A=240 A_SF=-2 AphA=240 DCA=290 DCA_SF=-2 DCV=2000 DCV_SF=-1 DCW=580 DCW_SF=0 Evt1=0 Evt2=0 EvtVnd1=0 Hz=4998 "
        "Hz_SF=-2 PhVphA=2389 St=4 StVnd=2 TmpCab=-30 Tmp_SF=-1 V_SF=-1 W=555 WH=2398300 WH_SF=0 W_SF=0");
    CHECK(listed(fields(*this, 1, 40124, model_120)) ==
          "ARtg=1304 ARtg_SF=-2 DERTyp=4 PFRtgQ1=100 PFRtgQ2=100 PFRtgQ3=100 PFRtgQ4=100 PFRtg_SF=-2 VARtg=3000 "
          "VARtg_SF=0 "
          "VArRtgQ1=0 VArRtgQ2=0 VArRtgQ3=0 VArRtgQ4=0 VArRtg_SF=0 WRtg=3000 WRtg_SF=0");
    CHECK(listed(fields(*this, 1, 40178, model_160)) == "DCA_SF=-2 DCV_SF=-1 DCWH_SF=0 DCW_SF=0 N=1");
    CHECK(listed(fields(*this, 1, 40186, module_160)) == "DCA=290 DCV=2000 DCW=580 DCWH=0 ID=1 IDStr=PV1");
}

TEST_CASE_METHOD(Rig, "a three-phase inverter is model 103, with a module for each input") {
    add("T", {"ac_voltage_l2", "ac_voltage_l3", "ac_current_l2", "ac_current_l3", "pv2_voltage", "pv2_current",
              "pv3_voltage", "pv3_current", "pv3_energy_total"});
    read("T", {{"ac_power", dec("12500")},
               {"ac_current_l1", dec("18.1")},
               {"ac_current_l2", dec("18.204")},
               {"ac_current_l3", dec("18.305")},
               {"ac_voltage_l2", dec("230.2")},
               {"ac_voltage_l3", dec("230.3")},
               {"ac_voltage_l3_l1", dec("398.7")},
               {"pv3_voltage", dec("600")},
               {"pv3_current", dec("7")},
               {"pv3_energy_total", dec("40000.5")},
               {"energy_total", dec("120000")}});
    CHECK(chain(*this, 1) == "40002:1/66 40070:103/50 40122:120/26 40150:123/24 40176:160/68 40246:65535/0 ");
    CHECK(listed(fields(*this, 1, 40072, model_10x)) ==
          "A=5461 A_SF=-2 AphA=1810 AphB=1820 AphC=1831 DCA=700 DCA_SF=-2 DCV_SF=-1 DCW=4200 DCW_SF=0 Evt1=0 Evt2=0 "
          "Hz_SF=-2 PPVphCA=3987 PhVphB=2302 PhVphC=2303 St=4 Tmp_SF=-1 V_SF=-1 W=12500 WH=120000000 WH_SF=0 W_SF=0");
    CHECK(listed(fields(*this, 1, 40226, module_160)) == "DCA=700 DCV=6000 DCW=4200 DCWH=40000500 ID=3 IDStr=PV3");
    read("T", {{"ac_current_l2", {}}});
    CHECK(registers(1, 40072) == Words{0xFFFF});
}

TEST_CASE_METHOD(SinglePhase, "the models follow an inverter that shows another phase later") {
    CHECK(registers(1, 40070) == Words{101});
    read("XM01", {{"ac_voltage_l3", dec("230")}});
    CHECK(registers(1, 40070) == Words{103});
}

TEST_CASE_METHOD(SinglePhase, "St follows the state, and a limited inverter is throttled") {
    for (const auto& [state, number] : std::map<std::string, std::uint16_t>{{"off", 1},
                                                                            {"sleeping", 2},
                                                                            {"starting", 3},
                                                                            {"producing", 4},
                                                                            {"fault", 7},
                                                                            {"standby", 8},
                                                                            {"unknown", 0xFFFF}}) {
        read("XM01", {{"state", state}});
        CHECK(registers(1, 40108) == Words{number});
    }
    read("XM01", {{"state", "producing"}, {"power_limit", dec("60")}});
    CHECK(registers(1, 40108) == Words{5});
    read("XM01", {{"power_limit", dec("100")}});
    CHECK(registers(1, 40108) == Words{4});
}

TEST_CASE_METHOD(SinglePhase, "faults set their bits in Evt1, and the vendor's word is EvtVnd1") {
    for (const auto& [fault, bits] : std::map<std::string, std::uint16_t>{{"isolation", 0x0001},
                                                                          {"pv_over_voltage", 0x0002},
                                                                          {"grid_lost", 0x0010},
                                                                          {"grid_36", 0x0010},
                                                                          {"over_temperature", 0x0080},
                                                                          {"eeprom", 0x4000},
                                                                          {"relay", 0x8000},
                                                                          {"fan_locked", 0}}) {
        INFO(fault);
        read("XM01", {{"faults", Names{fault}}});
        CHECK(registers(1, 40110, 2) == Words{0, bits});
    }
    read("XM01", {{"faults", Names{"grid_lost", "earth"}}, {"fault_bits", Decimal{0x8001'0002}}});
    CHECK(registers(1, 40110, 6) == Words{0, 0x0011, 0, 0, 0x8001, 0x0002});
    add("D", {"event_code"});
    read("D", {{"event_code", dec("36")}});
    CHECK(registers(2, 40114, 2) == Words{0, 36});
}

TEST_CASE_METHOD(SinglePhase, "a value too large for its field is not implemented, and its scale factor stays") {
    read("XM01", {{"ac_power", dec("40000")}});
    CHECK(registers(1, 40084, 2) == Words{0x8000, 0});
}

TEST_CASE("a plant of 1 MW and 20 GWh fits, on the unit that it is given, with scale factors that stay") {
    Rig rig{{.name = "roof", .plant_unit = 126}};
    const Words factor = rig.registers(126, 40126);
    for (int i = 0; i < 80; ++i) {
        const auto serial = fmt::format("S{}", i);
        rig.add(serial);
        rig.report(serial, 12'500, "250000");
    }
    rig.wait(15s);
    CHECK(rig.exception(247, 40000) == 0x0A);
    CHECK(chain(rig, 126) == "40002:1/66 40070:101/50 40122:120/26 40150:123/24 40176:160/28 40206:65535/0 ");
    CHECK(fields(rig, 126, 40004, model_1)["SN"] == "plant-roof");
    auto live = fields(rig, 126, 40072, model_10x);
    CHECK(live["W"] + "e" + live["W_SF"] == "10000e2");
    CHECK(live["WH"] + "e" + live["WH_SF"] == "200000000e2");
    CHECK(live["St"] == "4");
    CHECK(rig.registers(126, 40125, 2) == Words{2400, factor.at(0)});
}

TEST_CASE_METHOD(Rig, "a total that is not known yet costs the model nothing, and reads as not accumulated") {
    const auto [watts, total] = GENERATE(std::pair{1000, "0"}, std::pair{90, "1500"}, std::pair{1000, "1500"});
    add("A");
    report("A", watts, total);
    const Words plant = registers(247, 40070, 52);
    REQUIRE(plant.size() == 52);
    CHECK(plant[14] == (watts + 50) / 100);
    CHECK(Words{plant[24], plant[25]} == Words{0, 0});
    const Words own = registers(1, 40070, 52);
    REQUIRE(own.size() == 52);
    CHECK(own[14] == watts);
    CHECK(own[24] * 65536 + own[25] == (this->total("A") == "null" ? 0 : 1'500'000));
}

TEST_CASE_METHOD(Rig, "the plant has the highest temperature, and one module with the DC power") {
    add("A");
    add("B");
    read("A", {{"temperature", dec("28")}, {"pv1_voltage", dec("400")}, {"pv1_current", dec("100")}});
    read("B", {{"temperature", dec("36")}, {"pv1_voltage", dec("300")}, {"pv1_current", dec("100")}});
    CHECK(registers(247, 40103) == Words{360});
    CHECK(listed(fields(*this, 247, 40178, model_160)) == "DCA_SF=-2 DCV_SF=-1 DCWH_SF=0 DCW_SF=2 N=1");
    CHECK(listed(fields(*this, 247, 40186, module_160)) == "DCW=700 DCWH=0 ID=1 IDStr=All PV");
}

TEST_CASE_METHOD(Rig, "an inverter that gives no names and no inputs still has names and a module") {
    image->introduce("roof", {.serial = "A", .protocol = "acme"}, now);
    read("A", {{"model", ""}, {"ac_power", dec("500")}});
    CHECK(listed(fields(*this, 1, 40004, model_1)) == "DA=1 Md=acme inverter Mn=acme Opt=acme SN=A");
    CHECK(chain(*this, 1).ends_with("40176:160/28 40206:65535/0 "));
}

TEST_CASE_METHOD(SinglePhase, "Conn says whether the inverter feeds the grid") {
    read("XM01", {{"state", "producing"}, {"ac_power", dec("0")}});
    CHECK(registers(1, 40154) == Words{1});
    read("XM01", {{"state", "standby"}});
    CHECK(registers(1, 40154) == Words{0});
    report("XM01", 2000, "");
    CHECK(registers(247, 40154) == Words{1});
    wait(30s);
    CHECK(registers(1, 40154) == Words{0xFFFF});
}

TEST_CASE_METHOD(SinglePhase, "without control model 123 has no scale factor for the limit, and takes no write") {
    CHECK(listed(fields(*this, 1, 40152, model_123)) ==
          "Conn=1 OutPFSet=100 OutPFSet_Ena=0 OutPFSet_SF=-2 VArPct_Ena=0 WMaxLimPct=100 "
          "WMaxLimPct_RmpTms=0 WMaxLimPct_RvrtTms=0 WMaxLimPct_WinTms=0 WMaxLim_Ena=0");
    CHECK(limit_after_write(device("XM01"), 40155, Words{50}) == std::unexpected(ModbusError::illegal_address));
    CHECK(limit_after_write(device(""), 40155, Words{50}) == std::unexpected(ModbusError::illegal_address));
}

TEST_CASE_METHOD(SinglePhase, "with control model 123 shows the request, and takes only valid writes") {
    image->set_limit("XM01", LimitRequest{dec("60"), 120s, true});
    CHECK(listed(fields(*this, 1, 40152, model_123)) ==
          "Conn=1 OutPFSet=100 OutPFSet_Ena=0 OutPFSet_SF=-2 VArPct_Ena=0 WMaxLimPct=60 "
          "WMaxLimPct_RmpTms=0 WMaxLimPct_RvrtTms=120 "
          "WMaxLimPct_SF=0 WMaxLimPct_WinTms=0 WMaxLim_Ena=1");
    const auto write = [&](int address, const Words& words) {
        return limit_after_write(device("XM01"), address, words);
    };
    CHECK(write(40155, {35, 0, 90, 0, 1}) == LimitRequest{dec("35"), 90s, true});
    CHECK(write(40155, {0}) == LimitRequest{dec("0"), 120s, true});
    CHECK(write(40159, {0}) == LimitRequest{dec("60"), 120s, false});
    CHECK(write(40155, {101}) == std::unexpected(ModbusError::illegal_value));
    CHECK(write(40155, {50, 0, 120, 0, 2}) == std::unexpected(ModbusError::illegal_value));
    CHECK(write(40154, {0, 50}) == std::unexpected(ModbusError::illegal_address));
    CHECK(write(40159, {1, 95}) == std::unexpected(ModbusError::illegal_address));
    CHECK(write(1100, {50}) == std::unexpected(ModbusError::illegal_address));
}
