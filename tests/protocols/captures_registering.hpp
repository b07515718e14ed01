// Eversolar, Phoenixtec and Samil frames as real units send them, with other serial numbers.
//
// They were captured and published by the owners behind solmoller/eversolar-monitor, Timdebruijn/heliograph and
// craimasjien/ha-zeversolar-modbus (Eversolar), smarthall/ArduinoCMS2000DataLogger and hvegh/PV-Logger (Phoenixtec),
// and lmartorella/Samil-SolarRiver-logger, flogger76/SamilLogger and mhvis/solar (Samil). Those marked "composed"
// follow what owners and other programs report.
#pragma once

#include <string_view>
#include <vector>

namespace tests::captures {

inline constexpr std::string_view eversolar_reregister = "AA 55 01 00 00 00 10 04 00 01 14";
inline constexpr std::string_view eversolar_query = "AA 55 01 00 00 00 10 00 00 01 10";
inline constexpr std::string_view eversolar_zl_offer =
    "AA 55 00 00 01 00 10 80 12 42 53 31 35 30 30 36 30 30 30 30 30 30 30 30 31 03 06 04 ED";
inline constexpr std::string_view eversolar_zl_assign =
    "AA 55 01 00 00 00 10 01 11 42 53 31 35 30 30 36 30 30 30 30 30 30 30 30 31 F8 05 5C";
inline constexpr std::string_view eversolar_zl_confirm = "AA 55 00 F8 01 00 10 81 01 06 02 90";
inline constexpr std::string_view eversolar_zl_read_identity = "AA 55 01 00 00 F8 11 03 00 02 0C";
inline constexpr std::string_view eversolar_zl_identity =
    "AA 55 00 F8 01 00 11 83 93 31 20 20 32 30 30 30 45 31 2E 30 30 20 20 20 20 5A 4C 20 31 35 30 30 53 "
    "20 20 20 20 20 20 20 20 5A 45 56 45 52 53 6F 6C 61 72 20 20 42 53 31 35 30 30 36 30 30 30 30 30 30 "
    "30 30 31 33 36 30 30 56 36 31 30 2D 30 31 30 33 37 2D 30 39 00 00 00 00 00 00 00 00 00 00 00 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 56 36 "
    "31 30 2D 30 31 30 33 38 2D 30 39 56 36 31 30 2D 31 30 30 30 30 2D 30 33 18 7F";
inline constexpr std::string_view eversolar_tl3680_read_identity = "AA 55 01 00 00 24 11 03 00 01 38";
inline constexpr std::string_view eversolar_tl3680_identity =
    "AA 55 00 24 01 00 11 83 4D 31 20 20 35 30 30 30 45 31 2E 30 30 20 20 20 20 20 20 54 4C 33 36 38 30 "
    "20 20 20 20 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 45 4C 33 36 38 30 36 30 30 30 30 30 30 "
    "30 30 32 33 36 30 30 56 36 31 30 2D 30 31 30 32 31 2D 30 34 0D A2";
inline constexpr std::string_view eversolar_tl3000_offer =
    "AA 55 00 00 01 00 10 80 12 58 48 33 30 30 30 36 30 30 30 30 30 30 30 30 33 00 01 04 EF";
inline constexpr std::string_view eversolar_read_description = "AA 55 01 00 00 10 11 00 00 01 21";
inline constexpr std::string_view eversolar_tl1500_description =
    "AA 55 00 10 01 00 11 80 16 00 0D 01 04 41 42 43 44 45 47 48 49 4A 4C 78 79 7A 7B 7C 7D 7E 7F 08 62";
inline constexpr std::string_view eversolar_read_live = "AA 55 01 00 00 10 11 02 00 01 23";
inline constexpr std::string_view eversolar_tl1500_live =
    "AA 55 00 10 01 00 11 82 2C 00 7C 00 48 0B 46 00 11 00 13 09 7D 13 8D 01 CD FF FF 00 02 45 2E 00 00 "
    "7A E3 00 01 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 00 00 0A CB";
inline constexpr std::string_view eversolar_zever_read_description = "AA 55 01 00 00 F1 11 00 00 02 02"; // composed
inline constexpr std::string_view eversolar_zever_description =
    "AA 55 00 F1 01 00 11 80 19 00 0D 01 02 04 05 41 42 43 44 45 47 48 49 4A 4C 78 79 7A 7B 7C 3B 7D 7E "
    "7F 09 88";                                                                                   // composed
inline constexpr std::string_view eversolar_zever_read_live = "AA 55 01 00 00 F1 11 02 00 02 04"; // composed
inline constexpr std::string_view eversolar_zever_live =
    "AA 55 00 F1 01 00 11 82 32 01 55 04 C9 09 59 00 00 00 0D 00 00 00 0D 08 DE 13 84 01 27 FF FF 00 03 "
    "2D B8 00 00 A3 EA 00 01 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 FF 00 00 00 0D 6B";
inline constexpr std::string_view eversolar_frost =
    "AA 55 00 10 01 00 11 82 2C FF DD 00 00 05 DE 00 00 00 00 09 07 13 88 00 00 FF FF 00 02 45 2E 00 00 "
    "7A E3 00 00 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 00 00 0B 07"; // composed
inline constexpr std::string_view eversolar_grid_lost =
    "AA 55 00 10 01 00 11 82 2C 00 FA 00 48 0C 1C 00 00 00 00 00 00 00 00 00 00 FF FF 00 02 45 2E 00 00 "
    "7A E3 00 02 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 02 00 09 0B"; // composed

inline constexpr std::string_view phoenixtec_reregister = "AA AA 01 00 00 00 00 04 00 01 59";
inline constexpr std::string_view phoenixtec_query = "AA AA 01 00 00 00 00 00 00 01 55";
inline constexpr std::string_view phoenixtec_cms_offer =
    "AA AA 00 00 01 00 00 80 0A 30 39 30 30 42 4F 30 30 30 31 03 FA";
inline constexpr std::string_view phoenixtec_cms_assign =
    "AA AA 01 00 00 00 00 01 0B 30 39 30 30 42 4F 30 30 30 31 01 03 7D";
inline constexpr std::string_view phoenixtec_confirm = "AA AA 00 01 01 00 00 81 01 06 01 DE";
inline constexpr std::string_view phoenixtec_read_identity = "AA AA 01 00 00 01 01 03 00 01 5A";
inline constexpr std::string_view phoenixtec_cms_identity =
    "AA AA 00 01 01 00 01 83 40 31 20 20 32 30 30 30 41 31 2E 30 30 20 20 20 20 43 4D 53 20 32 30 30 30 "
    "20 20 20 20 50 48 4F 45 4E 49 58 54 45 43 20 20 20 20 20 20 30 39 30 30 42 4F 30 30 30 31 00 00 00 "
    "00 00 00 33 36 30 30 0D AD";
inline constexpr std::string_view phoenixtec_read_description = "AA AA 01 00 00 01 01 00 00 01 57";
inline constexpr std::string_view phoenixtec_cms_description =
    "AA AA 00 01 01 00 01 80 15 00 0D 40 41 42 43 44 45 47 48 49 4A 4C 78 79 7A 7B 7C 7D 7E 7F 08 D2";
inline constexpr std::string_view phoenixtec_read_settings_description = "AA AA 01 00 00 01 01 01 00 01 58";
inline constexpr std::string_view phoenixtec_cms_settings_description =
    "AA AA 00 01 01 00 01 81 08 40 41 44 45 46 47 48 49 04 08";
inline constexpr std::string_view phoenixtec_read_settings = "AA AA 01 00 00 01 01 04 00 01 5B";
inline constexpr std::string_view phoenixtec_cms_settings =
    "AA AA 00 01 01 00 01 84 10 05 DC 00 1E 07 80 0A 00 12 8F 13 9B FF FF FF FF 08 C6";
inline constexpr std::string_view phoenixtec_read_live = "AA AA 01 00 00 01 01 02 00 01 59";
inline constexpr std::string_view phoenixtec_cms_low_light =
    "AA AA 00 01 01 00 01 82 2A 01 44 00 40 0B C6 00 00 09 84 13 8A 00 0A FF FF 00 00 3F 88 00 00 10 F8 "
    "00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 08 5B";
inline constexpr std::string_view phoenixtec_cms_live =
    "AA AA 00 01 01 00 01 82 2A 01 B8 03 C7 0D 81 00 22 09 53 13 8A 02 FD FF FF 00 00 3F EB 00 00 11 02 "
    "00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 09 6A";
inline constexpr std::string_view phoenixtec_sunezy_offer =
    "AA AA 00 00 01 00 00 80 0A 30 39 30 30 30 41 4C 30 30 32 03 F7";
inline constexpr std::string_view phoenixtec_sunezy_identity =
    "AA AA 00 01 01 00 01 83 40 31 20 20 34 36 30 30 53 31 2E 30 30 20 20 20 53 75 6E 45 7A 79 20 36 30 "
    "30 45 20 20 50 48 4F 45 4E 49 58 54 45 43 20 20 20 20 20 20 30 39 30 30 30 41 4C 30 30 32 00 00 00 "
    "00 00 00 34 35 30 30 0F 08";
inline constexpr std::string_view phoenixtec_sunezy_description =
    "AA AA 00 01 01 00 01 80 1B 00 01 02 03 04 05 06 0D 40 41 42 43 44 45 47 48 49 4A 4C 78 79 7A 7B 7C "
    "7D 7E 7F 08 ED";
inline constexpr std::string_view phoenixtec_sunezy_settings_description =
    "AA AA 00 01 01 00 01 81 08 40 41 44 45 46 47 48 49 04 08";
inline constexpr std::string_view phoenixtec_sunezy_settings =
    "AA AA 00 01 01 00 01 84 10 05 DC 00 1E 07 80 0A 00 12 8F 13 9B 09 C4 02 EE 06 87";
inline constexpr std::string_view phoenixtec_sunezy_live =
    "AA AA 00 01 01 00 01 82 36 01 7B 0A 5E 0A 32 00 00 00 2C 00 2E 00 00 00 A3 0A 5E 00 5C 09 00 13 8F "
    "08 82 00 00 00 00 3D 51 00 00 06 25 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 06 DF";
inline constexpr std::string_view phoenixtec_cps_identity =
    "AA AA 00 01 01 00 01 83 40 31 20 20 33 30 30 30 30 30 2E 30 31 20 20 43 50 53 20 53 43 45 33 4B 54 "
    "4C 2D 4F 20 45 41 54 4F 4E 20 50 48 4F 45 4E 49 58 54 45 43 31 32 30 30 46 46 30 30 30 33 00 00 00 "
    "00 00 00 33 36 30 30 0F 81";
inline constexpr std::string_view phoenixtec_cps_settings_description =
    "AA AA 00 01 01 00 01 81 39 40 41 44 45 46 47 4A 4B 4C 4D 4E 4F 50 51 52 53 54 55 56 57 58 59 5A 5B "
    "5C 5D 5E 5F 60 61 62 63 64 65 66 67 68 69 6A 6D 6E 6F 70 71 72 73 74 75 76 77 78 79 7A 7B 7C 7D 7E "
    "17 85";
inline constexpr std::string_view phoenixtec_cps_settings =
    "AA AA 00 01 01 00 01 84 72 05 DC 00 1E 07 4E 0A 3C 12 93 13 97 00 64 03 E8 00 00 00 00 00 1E 00 00 "
    "07 08 00 64 00 00 00 64 04 7E 27 06 00 00 27 06 00 10 00 10 00 10 00 10 00 04 03 E7 03 E7 03 E7 00 "
    "01 00 18 09 C4 00 14 00 28 00 32 00 5A 00 5A 00 5C 00 6C 00 6E 12 9D 13 8D 00 00 27 06 03 E8 03 E8 "
    "03 E8 FC 7C 01 B4 00 00 00 00 FE 4C 00 00 00 00 09 6F 08 FC 00 14 00 05 17 DF";

inline constexpr std::string_view samil_reregister = "55 AA 00 00 00 00 00 04 00 01 03";
inline constexpr std::string_view samil_query = "55 AA 00 00 00 00 00 00 00 00 FF";
inline constexpr std::string_view samil_river_offer = "55 AA 00 00 00 00 00 80 0A 41 53 35 30 30 42 58 30 30 31 03 DD";
inline constexpr std::string_view samil_river_assign =
    "55 AA 00 00 00 00 00 01 0B 41 53 35 30 30 42 58 30 30 31 01 03 60";
inline constexpr std::string_view samil_confirm = "55 AA 00 01 00 00 00 81 01 06 01 88";
inline constexpr std::string_view samil_read_description = "55 AA 00 00 00 01 01 00 00 01 01";
inline constexpr std::string_view samil_river_description =
    "55 AA 00 01 00 00 01 80 19 00 01 04 09 0A 0C 11 17 18 19 1A 1B 1C 1D 1E 1F 20 21 22 31 32 33 34 35 "
    "36 04 5A";
inline constexpr std::string_view samil_read_settings_description = "55 AA 00 00 00 01 01 01 00 01 02";
inline constexpr std::string_view samil_no_settings_description = "55 AA 00 01 00 00 01 81 00 01 82";
inline constexpr std::string_view samil_read_identity = "55 AA 00 00 00 01 01 03 00 01 04";
inline constexpr std::string_view samil_river_identity =
    "55 AA 00 01 00 00 01 83 3C 31 20 20 31 31 30 30 56 31 2E 33 30 20 20 20 53 52 20 31 31 30 30 54 4C "
    "2D 53 00 20 53 61 6D 69 6C 50 6F 77 65 72 00 20 20 20 20 20 41 53 35 30 30 42 58 30 30 31 00 00 00 "
    "00 00 00 0E 29";
inline constexpr std::string_view samil_read_settings = "55 AA 00 00 00 01 01 04 00 01 05";
inline constexpr std::string_view samil_no_settings = "55 AA 00 01 00 00 01 84 00 01 85";
inline constexpr std::string_view samil_read_live = "55 AA 00 00 00 01 01 02 00 01 03";
inline constexpr std::string_view samil_river_live =
    "55 AA 00 01 00 00 01 82 32 00 00 04 8A 00 26 00 00 00 00 00 01 00 50 00 00 00 00 00 00 00 00 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 14 08 9E 13 87 01 C2 00 00 00 FA 05 CB";
inline constexpr std::string_view samil_read_unknown = "55 AA 00 00 00 01 01 11 00 01 12";
inline constexpr std::string_view samil_refusal = "55 AA 00 01 00 00 01 91 01 15 01 A8";
inline constexpr std::string_view samil_river_miscounted =
    "55 AA 00 01 00 00 01 82 32 00 00 04 17 00 02 00 00 00 00 00 01 02 35 00 00 00 00 00 00 00 00 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 08 C2 13 87 00 10 00 01 00 3B 04 BB";
inline constexpr std::string_view samil_lake_offer = "55 AA 00 00 00 00 00 80 0A 54 30 34 30 30 30 59 30 30 32 03 BC";
inline constexpr std::string_view samil_lake_aside = "55 AA 00 FF 00 00 00 00 01 15 02 14";
inline constexpr std::string_view samil_lake_assign =
    "55 AA 00 00 00 00 00 01 0B 54 30 34 30 30 30 59 30 30 32 01 03 3F";
inline constexpr std::string_view samil_lake_identity =
    "55 AA 00 01 00 00 01 83 3C 32 20 31 30 30 30 30 56 32 2E 36 31 53 4C 20 20 31 30 30 30 30 54 4C 2D "
    "50 4D 20 20 53 61 6D 69 6C 50 6F 77 65 72 00 20 20 20 20 20 54 30 34 30 30 30 59 30 30 32 00 00 00 "
    "00 00 00 0E 70";
inline constexpr std::string_view samil_lake_description =
    "55 AA 00 01 00 00 01 80 24 00 01 02 04 05 07 08 09 0A 0B 0C 11 17 18 19 1A 1B 1C 1D 1E 1F 20 21 22 "
    "27 28 2F 31 32 33 51 52 53 71 72 73 06 B1"; // composed
inline constexpr std::string_view samil_lake_live =
    "55 AA 00 01 00 00 01 82 48 02 30 0F 3E 08 FF 00 13 00 12 00 00 9D D5 00 00 08 20 04 57 00 01 12 18 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 02 EC 01 A6 02 26 00 12 09 "
    "6B 13 85 00 11 09 78 13 85 00 12 09 34 13 85 0A 82";

// A SolarRiver 4500TL-D on the network, where the same data has another frame.
inline constexpr std::string_view network_samil_read_description = "55 AA 01 00 02 00 00 01 02";
inline constexpr std::string_view network_samil_description =
    "55 AA 01 80 00 00 1B 00 01 02 04 05 09 0A 0C 11 17 18 1B 1C 1D 1E 1F 20 21 22 27 28 31 32 33 34 35 "
    "36 04 7E";
inline constexpr std::string_view network_samil_read_live = "55 AA 01 02 02 00 00 01 04";
inline constexpr std::string_view network_samil_live =
    "55 AA 01 82 00 00 36 01 77 0B 9F 0B F6 00 15 00 14 00 00 28 40 00 01 01 DA 00 00 00 00 00 00 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 02 88 02 6F 00 37 09 14 13 86 04 EE 00 01 B1 CC 09 A0";
inline constexpr std::string_view network_samil_night =
    "55 AA 01 82 00 00 36 00 00 00 00 00 00 00 00 00 00 00 00 29 9F 00 05 07 EF 00 00 00 00 00 00 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 BF 4F 04 8A";

/// Every serial frame above of that protocol.
inline std::vector<std::string_view> registering_captures_of(std::string_view protocol) {
    if (protocol == "eversolar") {
        return {eversolar_reregister,
                eversolar_query,
                eversolar_zl_offer,
                eversolar_zl_assign,
                eversolar_zl_confirm,
                eversolar_zl_read_identity,
                eversolar_zl_identity,
                eversolar_tl3680_read_identity,
                eversolar_tl3680_identity,
                eversolar_tl3000_offer,
                eversolar_read_description,
                eversolar_tl1500_description,
                eversolar_read_live,
                eversolar_tl1500_live,
                eversolar_zever_read_description,
                eversolar_zever_description,
                eversolar_zever_read_live,
                eversolar_zever_live,
                eversolar_frost,
                eversolar_grid_lost};
    }
    if (protocol == "phoenixtec") {
        return {phoenixtec_reregister,
                phoenixtec_query,
                phoenixtec_cms_offer,
                phoenixtec_cms_assign,
                phoenixtec_confirm,
                phoenixtec_read_identity,
                phoenixtec_cms_identity,
                phoenixtec_read_description,
                phoenixtec_cms_description,
                phoenixtec_read_settings_description,
                phoenixtec_cms_settings_description,
                phoenixtec_read_settings,
                phoenixtec_cms_settings,
                phoenixtec_read_live,
                phoenixtec_cms_low_light,
                phoenixtec_cms_live,
                phoenixtec_sunezy_offer,
                phoenixtec_sunezy_identity,
                phoenixtec_sunezy_description,
                phoenixtec_sunezy_settings_description,
                phoenixtec_sunezy_settings,
                phoenixtec_sunezy_live,
                phoenixtec_cps_identity,
                phoenixtec_cps_settings_description,
                phoenixtec_cps_settings};
    }
    if (protocol == "samil") {
        return {samil_reregister,
                samil_query,
                samil_river_offer,
                samil_river_assign,
                samil_confirm,
                samil_read_description,
                samil_river_description,
                samil_read_settings_description,
                samil_no_settings_description,
                samil_read_identity,
                samil_river_identity,
                samil_read_settings,
                samil_no_settings,
                samil_read_live,
                samil_river_live,
                samil_read_unknown,
                samil_refusal,
                samil_river_miscounted,
                samil_lake_offer,
                samil_lake_aside,
                samil_lake_assign,
                samil_lake_identity,
                samil_lake_description,
                samil_lake_live};
    }
    return {};
}

} // namespace tests::captures
