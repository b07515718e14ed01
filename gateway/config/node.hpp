// Settings as a tree whose every part knows where it came from: a YAML file, a CSV row, a flag or a variable.
#pragma once

#include "gateway/config/error.hpp"
#include "mapping/core/decimal.hpp"
#include "mapping/core/time.hpp"

#include <span>
#include <vector>

namespace gateway {

/// Each accessor throws a UsageError that names the place and what was expected.
struct Node {
    enum class Kind : std::uint8_t { empty, scalar, list, map };

    Kind kind = Kind::empty;
    std::string place{}; ///< "pvgate.yaml:7"
    std::string path{};  ///< "buses[0].interval"
    std::string key{};   ///< where the parent is a map
    std::string scalar{};
    std::vector<Node> children{};

    [[noreturn]] void fail(const std::string& cause) const { throw UsageError(place, cause); }
    /// Says that the value should be `wanted`, and quotes it.
    [[noreturn]] void expect(const std::string& wanted) const;

    /// The entries of a map; none if it is empty.
    [[nodiscard]] std::span<const Node> members() const;
    /// The entries of a list. A lone scalar counts as a list of one.
    [[nodiscard]] std::span<const Node> items() const;
    /// Refuses any other key, with a suggestion.
    void allow(std::span<const std::string> keys) const;
    /// Null if the key is absent or has no value.
    [[nodiscard]] const Node* find(std::string_view name) const;
    /// `find` for a key that protects something. An empty value is an error there, since it would drop the protection.
    [[nodiscard]] const Node* guard(std::string_view name, std::string_view advice) const;
    [[nodiscard]] const Node& require(std::string_view name) const;
    /// The entry, or an empty node that stands for it.
    [[nodiscard]] Node section(std::string_view name) const;
    /// The entry, made if it is missing.
    Node& entry(const std::string& name);

    /// Differs between two nodes exactly if what they say differs, in whatever order their keys stand.
    [[nodiscard]] std::string canonical() const;

    [[nodiscard]] const std::string& text() const;
    [[nodiscard]] bool is_off() const;
    [[nodiscard]] bool flag() const;
    /// With a decimal point or comma, an exponent, or in hex. Nothing if it is none, or needs over six decimals.
    [[nodiscard]] std::optional<mapping::Decimal> number() const;
    [[nodiscard]] int integer(int lowest, int highest) const;
    [[nodiscard]] mapping::Duration duration(mapping::Duration shortest, mapping::Duration longest) const;
    [[nodiscard]] mapping::Decimal watts(mapping::Decimal least = mapping::Decimal{100}) const;
    /// The position of the word among `choices`, in any letter case.
    [[nodiscard]] std::size_t choice(std::span<const std::string> choices) const;
};

} // namespace gateway
