#include "gateway/store/journal.hpp"

#include <boost/crc.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <random>

namespace gateway {
namespace {

/// No block is written twice in a run, so a power cut cannot spoil an entry that has been relied on.
constexpr std::size_t journal_block = 4096;
constexpr std::size_t journal_size = 256 * journal_block;

DocumentKey run_key() { return {"journal"}; }

std::string run_in(const Documents& stored) {
    const auto found = stored.find(run_key());
    return found != stored.end() ? found->second : "";
}

std::string heading_for(const std::string& run, std::string_view json) {
    boost::crc_32_type crc;
    crc.process_bytes(json.data(), json.size());
    return fmt::format("{} {:08x} ", run, crc.checksum());
}

/// A row is its id, its running time, its time in seconds, its serial number, and its values in millionths.
std::string journal_json(const Journal::Entry& entry) {
    auto documents = nlohmann::json::array();
    for (const auto& [key, text] : entry.documents) {
        documents.push_back({key.kind, key.name, text});
    }
    auto rows = nlohmann::json::array();
    for (const auto& [sample, running] : entry.rows) {
        auto& row = rows.emplace_back(nlohmann::json::array(
            {sample.id, running, mapping::whole_seconds(sample.time.time_since_epoch()), sample.serial}));
        for (const auto& field : mapping::history_fields) {
            const auto& value = sample.*field.member;
            row.push_back(value ? nlohmann::json(value->millionths()) : nlohmann::json{});
        }
    }
    return nlohmann::json{{"documents", documents}, {"rows", rows}}.dump();
}

void take_entry(const nlohmann::json& json, Journal::Entry& all) {
    for (const auto& document : json.at("documents")) {
        all.documents[{document.at(0), document.at(1)}] = document.at(2);
    }
    for (const auto& row : json.at("rows")) {
        const mapping::WallTime time{std::chrono::seconds{row.at(2).get<std::int64_t>()}};
        mapping::HistorySample sample{row.at(0), time, row.at(3), {}, {}, {}};
        for (std::size_t column = 4; const auto& field : mapping::history_fields) {
            if (const auto& value = row.at(column++); !value.is_null()) {
                sample.*field.member = mapping::Decimal{value.get<std::int64_t>(), mapping::Decimal::max_decimals};
            }
        }
        all.rows.push_back({std::move(sample), row.at(1)});
    }
}

/// Left in the cache in large pieces, each block that is written later would take a whole piece along.
void leave_cache(const Fd& file) { ::posix_fadvise(file.get(), 0, 0, POSIX_FADV_DONTNEED); }

std::string journal_text(const std::filesystem::path& path) {
    const Fd file{::open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    if (!file && errno == ENOENT) {
        return "";
    }
    if (!file) {
        // Going on without it would set totals back.
        throw StoreError(StoreError::Kind::unavailable,
                         fmt::format("{}: {}", path.filename().string(), error_text(errno)));
    }
    std::string text;
    // One by one, since a block that the disk cannot read must not hide the later ones.
    for (ssize_t size = 1; size != 0 && text.size() < journal_size;) {
        const std::size_t at = text.size();
        text.resize(at + journal_block, '\n');
        size = ::pread(file.get(), &text[at], journal_block, static_cast<off_t>(at));
    }
    leave_cache(file);
    return text;
}

} // namespace

bool Journal::takes(const DocumentKey& key) {
    return key.kind == "counters" || key.kind == "link" || key.kind == "plant" || key.kind == "history_sent";
}

Journal::Entry Journal::read(const Documents& stored) const {
    const std::string run = run_in(stored);
    const std::string text = run.empty() ? "" : journal_text(path_);
    Entry all;
    // An entry has every document of those before it, so a damaged one does not spoil the later ones.
    for (std::size_t at = 0; at < text.size(); at += journal_block) {
        const auto line = std::string_view{text}.substr(at, text.find('\n', at) - at);
        const auto json = line.substr(std::min(line.find('{'), line.size()));
        if (line.substr(0, line.size() - json.size()) == heading_for(run, json)) {
            try {
                take_entry(nlohmann::json::parse(json), all);
            } catch (const nlohmann::json::exception&) {
                throw StoreError(StoreError::Kind::damaged, "an entry of its journal cannot be read");
            }
        }
    }
    return all;
}

Edits Journal::next_run() {
    std::random_device random;
    return {{run_key(), std::to_string(std::uniform_int_distribution<std::int64_t>{}(random))}};
}

void Journal::begin(const Documents& stored) {
    run_ = run_in(stored);
    end_ = 0;
    // It is opened anew, in case somebody has deleted it.
    file_ = Fd{};
}

bool Journal::open() {
    file_ = Fd{::open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0644)};
    const auto size = file_ ? ::lseek(file_.get(), 0, SEEK_END) : -1;
    if (size < 0 || std::cmp_greater_equal(size, journal_size)) {
        return size > 0;
    }
    // It gets its whole size at once, since a file that grows costs the disk two more blocks for each.
    const std::string rest(journal_size - static_cast<std::size_t>(size), '\n');
    const Fd directory{::open(path_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    const bool made = ::write(file_.get(), rest.data(), rest.size()) == std::ssize(rest) && ::fsync(file_.get()) == 0 &&
                      ::fsync(directory.get()) == 0;
    leave_cache(file_);
    return made;
}

bool Journal::append(const Entry& entry) {
    std::string json;
    try {
        json = journal_json(entry);
    } catch (const nlohmann::json::exception&) {
        // A serial number that is not UTF-8, which SQLite keeps as it is.
        return false;
    }
    std::string blocks = heading_for(run_, json) + json;
    blocks.resize((blocks.size() / journal_block + 1) * journal_block, '\n');
    const bool saved =
        end_ + blocks.size() <= journal_size && (file_ || open()) &&
        ::pwrite(file_.get(), blocks.data(), blocks.size(), static_cast<off_t>(end_)) == std::ssize(blocks) &&
        ::fdatasync(file_.get()) == 0;
    end_ += saved ? blocks.size() : 0;
    return saved;
}

} // namespace gateway
