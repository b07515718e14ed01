// Frames as real units send them.
//
// The readings were captured and published by the owners behind syssi/esphome-solax-x1-mini (SolaX), johnf/jfy and
// ridale/solarmon (JFY), and AMajland/Danfoss-TLX and an unidentified exporter project (ComLynx). The frames are
// rebuilt around those readings, with other serial numbers. The rest are marked: "guide" is an example from the
// vendor's guide, repaired where it is misprinted, and "composed" follows what owners and other programs report.
#pragma once

#include <string_view>

namespace tests::captures {

inline constexpr std::string_view comlynx_read_total =
    "7E FF 03 00 02 12 03 0A 01 C8 04 D0 01 02 80 00 00 00 00 8E E7 7E"; // guide
inline constexpr std::string_view comlynx_total =
    "7E FF 03 12 03 00 02 0A 81 C8 0D 40 01 02 47 00 0E 27 07 31 75 7E"; // guide
inline constexpr std::string_view comlynx_read_node =
    "7E FF 03 EE FE 11 04 1D 13 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF "
    "FF FF FF FF FF A4 56 7E"; // guide
inline constexpr std::string_view comlynx_node =
    "7E FF 03 11 04 EE FE 1D 93 41 30 30 32 30 30 30 30 32 30 34 00 32 32 32 30 30 30 48 30 37 30 35 00 "
    "01 01 04 02 01 C0 E2 7E"; // guide
inline constexpr std::string_view comlynx_mode = "7E FF 03 C6 B1 00 02 0A 81 C8 0D 80 0A 02 45 3C 00 00 00 90 11 7E";
inline constexpr std::string_view comlynx_padded_node =
    "7E FF 03 2C 37 00 02 1D 93 20 20 20 31 33 39 46 30 31 38 30 00 20 30 31 30 30 30 31 4E 31 30 31 00 "
    "02 0C 37 00 00 36 32 7E";
inline constexpr std::string_view comlynx_stuffed_read =
    "7E FF 03 00 02 C6 B1 0A 01 C8 08 D0 02 2F 80 00 00 00 00 27 7D 5D 7E"; // composed
inline constexpr std::string_view comlynx_frost =
    "7E FF 03 C6 B1 00 02 0A 81 C8 AD 80 02 03 43 F6 FF 00 00 A5 E2 7E"; // composed
inline constexpr std::string_view comlynx_unsupported =
    "7E FF 03 C6 B1 00 02 0A 81 C8 0D 80 02 01 60 00 00 00 00 02 5E 7E";                         // composed
inline constexpr std::string_view comlynx_module_off = "7E FF 03 12 03 00 02 01 A1 A0 8E 79 7E"; // composed

inline constexpr std::string_view solax_query = "AA 55 01 00 00 00 10 00 00 01 10";
inline constexpr std::string_view solax_offer =
    "AA 55 00 FF 01 00 10 80 0E 31 32 33 34 35 36 37 37 36 35 34 33 32 31 05 75";
inline constexpr std::string_view solax_assign =
    "AA 55 00 00 00 00 10 01 0F 31 32 33 34 35 36 37 37 36 35 34 33 32 31 0A 04 01";
inline constexpr std::string_view solax_confirm = "AA 55 00 0A 00 00 10 81 01 06 01 A1";
inline constexpr std::string_view solax_read_identity = "AA 55 01 00 00 0A 11 03 00 01 1E";
inline constexpr std::string_view solax_identity =
    "AA 55 00 0A 01 00 11 83 3A 01 00 00 00 00 00 00 56 31 2E 30 30 20 20 20 20 20 20 20 20 20 20 20 20 "
    "20 20 73 6F 6C 61 78 20 20 20 20 20 20 20 20 20 58 4D 55 30 36 32 41 41 30 30 30 30 30 31 33 36 30 "
    "30 0B F3";
inline constexpr std::string_view solax_read_live = "AA 55 01 00 00 0A 11 02 00 01 1D";
inline constexpr std::string_view solax_live_50 =
    "AA 55 00 0A 01 00 11 82 32 00 21 00 02 07 EC 00 00 00 1D 00 00 00 18 09 55 13 80 02 2B FF FF 00 00 "
    "5D AF 00 00 10 50 00 02 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 A4";
inline constexpr std::string_view solax_live_52 =
    "AA 55 00 0A 01 00 11 82 34 00 1A 00 02 00 00 00 00 00 00 00 00 00 00 09 21 13 87 00 00 FF FF 00 00 "
    "00 12 00 00 00 15 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 04 D6";
inline constexpr std::string_view solax_live_56 =
    "AA 55 00 0A 01 00 11 82 38 00 1A 00 03 04 0C 00 00 00 19 00 00 00 0B 08 FC 13 8A 00 F8 FF FF 00 00 "
    "00 2B 00 00 00 0D 00 02 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 8A 00 DE 08 "
    "5F";
inline constexpr std::string_view solax_live_frost =
    "AA 55 00 0A 01 00 11 82 32 FF FC 00 00 03 90 00 00 00 00 00 00 00 00 09 06 13 88 00 00 FF FF 00 00 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 05"; // composed
inline constexpr std::string_view solax_settings =
    "AA 55 00 0A 01 00 11 84 44 01 E0 00 3C 04 0B 0B 3B 12 8E 14 1E 03 84 09 E2 07 30 0B 3B 12 8E 14 1E "
    "00 01 00 64 64 5F 32 64 00 00 13 9C 00 05 00 67 00 61 00 64 03 E8 08 98 09 C4 0A 5A 00 2C 00 2C 00 "
    "00 00 00 00 00 00 00 00 03 00 00 0D 9D";
inline constexpr std::string_view solax_meter_probe = "01 03 00 0B 00 01 F5 C8";
inline constexpr std::string_view solax_meter_power = "01 04 00 0C 00 02 B1 C8";

inline constexpr std::string_view jfy_reregister = "A5 A5 01 00 30 44 00 FE 41 0A 0D";
inline constexpr std::string_view jfy_query = "A5 A5 01 00 30 40 00 FE 45 0A 0D";
inline constexpr std::string_view jfy_offer =
    "A5 A5 00 00 30 BF 10 31 35 31 33 30 30 30 30 30 30 30 30 31 20 20 20 FA DC 0A 0D";
inline constexpr std::string_view jfy_assign =
    "A5 A5 01 00 30 41 11 31 35 31 33 30 30 30 30 30 30 30 30 31 20 20 20 02 FB 56 0A 0D";
inline constexpr std::string_view jfy_confirm = "A5 A5 02 01 30 BE 01 06 FD BE 0A 0D";
inline constexpr std::string_view jfy_description =
    "A5 A5 02 01 31 BF 22 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 39 3A 3B 3C 3D 3E 3F 41 42 43 78 79 "
    "81 82 B8 B9 C1 C2 F8 F9 F4 03 0A 0D";
inline constexpr std::string_view jfy_settings_description =
    "A5 A5 02 01 31 BE 12 40 41 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 F8 3D 0A 0D";
inline constexpr std::string_view jfy_suntree =
    "A5 A5 02 01 31 BD 44 01 BE 0B 5E 0A C6 00 00 00 15 00 0B 00 00 00 00 C9 EC 00 00 00 00 02 B8 00 01 "
    "01 26 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0A 09 B4 01 F4 00 00 00 00 00 0A 09 A2 00 00 00 "
    "00 00 0A 09 90 00 00 00 00 F5 BE 0A 0D";
inline constexpr std::string_view jfy_identity =
    "A5 A5 02 01 31 BC 40 33 20 31 30 30 30 30 4D 31 2E 30 31 53 55 4E 54 52 45 45 20 31 30 30 30 30 54 "
    "4C 20 31 34 30 35 32 39 2D 31 34 30 36 30 36 20 20 20 35 38 31 30 30 30 30 30 30 30 30 30 30 31 20 "
    "20 36 35 30 30 F0 91 0A 0D";
inline constexpr std::string_view jfy_jsi =
    "A5 A5 01 01 31 BD 2A 01 D6 08 B9 08 4E 00 0C 09 73 13 8C 00 C8 FF FF 00 00 5E F9 00 00 05 E4 00 01 "
    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 F5 80 0A 0D";
inline constexpr std::string_view jfy_suntwins =
    "A5 A5 01 01 31 BD 30 02 00 0A 0D 09 ED 00 49 00 48 07 55 00 97 09 6C 13 86 8E 4F FF FF 00 01 11 70 "
    "00 00 00 00 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 F6 97 0A 0D"; // composed

} // namespace tests::captures
