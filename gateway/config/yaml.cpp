#include "gateway/config/yaml.hpp"

#include "gateway/config/text_file.hpp"
#include "mapping/core/text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>
#include <sstream>
#include <utility>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

namespace gateway {
namespace {

constexpr std::size_t deepest = 16;
constexpr std::size_t most_aliases = 4096;
constexpr std::size_t most_values = 100'000;
constexpr std::size_t longest_key = 100;

std::string expanded(const Node& node, std::string_view rest, const Variables& variables) {
    std::string result;
    for (auto start = rest.find("${"); start != std::string_view::npos; start = rest.find("${")) {
        result += rest.substr(0, start);
        if (start > 0 && rest[start - 1] == '$') {
            result += '{';
            rest.remove_prefix(start + 2);
            continue;
        }
        const auto end = rest.find('}', start);
        if (end == std::string_view::npos) {
            node.fail(R"("${" has no closing "}"; write "$${" for the characters themselves)");
        }
        const auto inside = rest.substr(start + 2, end - start - 2);
        const auto split = inside.find(":-");
        const auto value = variables.find(std::string{inside.substr(0, split)});
        if (!value && split == std::string_view::npos) {
            node.fail(fmt::format("the environment variable {} is not set", mapping::quote(inside)));
        }
        result += value ? std::string_view{*value} : inside.substr(split + 2);
        rest.remove_prefix(end + 1);
    }
    return result.append(rest);
}

/// Paths come last, since an alias has another in each place where it is used.
void name_paths(Node& node) {
    std::size_t index = 0;
    for (Node& child : node.children) {
        const std::string stem = node.path.empty() ? "" : node.path + ".";
        child.path = node.kind == Node::Kind::list ? fmt::format("{}[{}]", node.path, index++)
                                                   : stem + mapping::printable(child.key);
        name_paths(child);
    }
}

class TreeBuilder : public YAML::EventHandler {
public:
    TreeBuilder(std::string file, const Variables& variables) : file_(std::move(file)), variables_(variables) {}

    Node take() {
        name_paths(root_);
        return std::exchange(root_, {});
    }
    [[nodiscard]] std::size_t last_line() const { return line_; }

    void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add(make(Node::Kind::empty, mark), anchor); }
    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        Node node = make(Node::Kind::scalar, mark);
        if (tag.size() > 1 && !tag.starts_with("tag:yaml.org")) {
            node.fail("tags such as !secret are not supported; use ${VARIABLE}, or quote a value that begins with !");
        }
        node.scalar = expanded(node, value, variables_);
        if (!is_utf8(node.scalar) || node.scalar.contains('\0')) {
            node.fail("this value is not text");
        }
        add(std::move(node), anchor);
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const Node here = make(Node::Kind::empty, mark);
        if (++aliases_ > most_aliases) {
            here.fail(fmt::format("more than the limit of {} aliases", most_aliases));
        }
        if (!anchors_.contains(anchor)) {
            here.fail("an alias cannot stand inside what it refers to");
        }
        add(copy(anchors_.at(anchor)), YAML::NullAnchor);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(Node::Kind::list, mark), anchor});
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({make(Node::Kind::map, mark), anchor});
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct Open {
        Node node;
        YAML::anchor_t anchor;
        std::optional<Node> key{};
        std::map<std::string, std::string> places{}; ///< of the keys so far
        std::vector<Node> merged{};
    };

    Node make(Node::Kind kind, const YAML::Mark& mark) {
        line_ = static_cast<std::size_t>(std::max(mark.line, 0)) + 1;
        Node node{.kind = kind, .place = fmt::format("{}:{}", file_, line_)};
        spend(node, 0);
        return node;
    }

    void spend(const Node& node, std::size_t depth) {
        values_ += 1 + node.scalar.size() / 100;
        if (values_ > most_values) {
            throw UsageError(file_, line_,
                             fmt::format("more than the limit of {} values, aliases included", most_values));
        }
        if (depth + open_.size() > deepest) {
            throw UsageError(file_, line_, fmt::format("nested deeper than the limit of {} levels", deepest));
        }
        for (const Node& child : node.children) {
            spend(child, depth + 1);
        }
    }

    Node copy(const Node& node) {
        spend(node, 0);
        return node;
    }

    void close() {
        Open done = std::move(open_.back());
        open_.pop_back();
        for (Node& member : done.merged) {
            if (done.places.emplace(mapping::lower(member.key), member.place).second) {
                done.node.children.push_back(std::move(member));
            }
        }
        add(std::move(done.node), done.anchor);
    }

    void add(Node node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            anchors_[anchor] = copy(node);
        }
        if (open_.empty()) {
            root_ = std::move(node);
        } else if (Open& parent = open_.back(); parent.node.kind == Node::Kind::list) {
            parent.node.children.push_back(std::move(node));
        } else if (const auto key = std::exchange(parent.key, std::nullopt)) {
            add_member(parent, *key, std::move(node));
        } else if (node.kind == Node::Kind::scalar && node.scalar.size() <= longest_key) {
            parent.key = std::move(node);
        } else {
            node.fail("a key must be a short word; put a value that begins with { or [ in quotes");
        }
    }

    static void add_member(Open& parent, const Node& key, Node value) {
        if (key.scalar == "<<") {
            for (const Node& source :
                 value.kind == Node::Kind::list ? value.items() : std::span<const Node>{&value, 1}) {
                std::ranges::copy(source.members(), std::back_inserter(parent.merged));
            }
            return;
        }
        if (const auto [first, fresh] = parent.places.emplace(mapping::lower(key.scalar), key.place); !fresh) {
            key.fail(fmt::format("duplicate key {}, first given at {}; remove one, or merge the two",
                                 mapping::quote(key.scalar), first->second));
        }
        value.key = key.scalar;
        value.place = key.place;
        parent.node.children.push_back(std::move(value));
    }

    std::string file_;
    const Variables& variables_;
    std::size_t line_ = 1;
    std::size_t values_ = 0;
    std::size_t aliases_ = 0;
    Node root_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Node> anchors_;
};

void check_indentation(const std::string& text, const std::string& file) {
    std::size_t number = 0;
    for (const auto line : mapping::split(text, '\n')) {
        ++number;
        const auto rest = line.substr(std::min(line.find_first_not_of(' '), line.size()));
        const auto content = mapping::trim(rest);
        if (rest.starts_with('\t') && !content.empty() && !content.starts_with('#')) {
            throw UsageError(file, number, "the line is indented with a tab; use spaces");
        }
        if (rest.starts_with("\xC2\xA0")) {
            throw UsageError(file, number, "the line is indented with a no-break space; use plain spaces");
        }
    }
}

} // namespace

Node parse_yaml(std::string_view bytes, const std::string& file, const Variables& variables) {
    const std::string text = settings_text(bytes, file);
    check_indentation(text, file);
    // yaml-cpp lets an unclosed quote swallow the rest of a file that ends in a line break.
    std::istringstream stream{text + "\n#"};
    TreeBuilder builder{file, variables};
    try {
        YAML::Parser parser{stream};
        parser.HandleNextDocument(builder);
        Node root = builder.take();
        parser.HandleNextDocument(builder);
        if (const Node second = builder.take(); second.kind != Node::Kind::empty) {
            second.fail("a second YAML document begins here; remove the \"---\", or mend the indentation");
        }
        root.place = root.place.empty() ? file + ":1" : root.place;
        return root;
    } catch (const YAML::Exception& error) {
        const auto lines = static_cast<std::size_t>(std::ranges::count(text, '\n')) + 1;
        const auto line = static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1;
        // After its colon, yaml-cpp's message quotes the file, which may be a password.
        throw UsageError(
            file, line > lines ? builder.last_line() : line,
            fmt::format("not valid YAML ({}); check the indentation, colons, brackets and quotes near here",
                        mapping::printable(error.msg.substr(0, error.msg.find(':')))));
    }
}

} // namespace gateway
