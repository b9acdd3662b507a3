#include "tn3270/server.h"

#include <fmt/core.h>

#include <utility>  // Boost.Asio 1.74 needs std::exchange

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <future>
#include <list>
#include <map>
#include <thread>

#include "tn3270/socket_transport.h"
#include "tn3270/terminal_connection.h"

namespace hw {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t largest_deck = 64 << 20, most_bytes_arriving = 256 << 20, most_deck_connections = 256;
constexpr std::chrono::milliseconds accept_retry_time{100};

class DeckConnection;

// What the connections to one port share. It goes when the port closes.
struct DeckIntake {
  NetworkServer::DeckHandler handler;
  std::list<DeckConnection*> connections = {};  // The one that has been silent longest comes first.
  std::size_t bytes = 0;
};

// A deck counts only once the client has closed its side, so a broken connection submits nothing.
class DeckConnection : public std::enable_shared_from_this<DeckConnection> {
 public:
  DeckConnection(tcp::socket socket, std::weak_ptr<DeckIntake> intake)
      : socket_(std::move(socket)), intake_(std::move(intake)) {}

  void start(DeckIntake& intake) {
    if (intake.connections.size() == most_deck_connections) {
      DeckConnection& silent = *intake.connections.front();
      silent.refuse(intake, "its connection was the longest silent of 256");
      silent.close(intake);
    }
    intake.connections.push_back(this);
    read();
  }

 private:
  void read() {
    socket_.async_read_some(asio::buffer(input_), [self = shared_from_this()](error_code error, std::size_t size) {
      const auto intake = self->intake_.lock();
      if (!intake || !self->socket_.is_open()) return;
      error ? self->finish(*intake, error == asio::error::eof) : self->take(*intake, size);
    });
  }

  // The rest of a refused deck is read too, or closing would reset the connection and lose the reply.
  void take(DeckIntake& intake, std::size_t size) {
    intake.connections.remove(this);
    intake.connections.push_back(this);
    if (bytes_.size() + size >= largest_deck) refuse(intake, "the deck is 64 MiB or more");
    if (intake.bytes + size > most_bytes_arriving) refuse(intake, "256 MiB of decks are arriving; send it again later");
    if (!refused_) {
      bytes_.append(input_.data(), size);
      intake.bytes += size;
    }
    read();
  }

  void finish(DeckIntake& intake, bool is_whole) {
    try {
      if (is_whole && !bytes_.empty()) intake.handler(give_up_bytes(intake));
    } catch (const std::exception& problem) {
      refuse(intake, problem.what());
    }
    close(intake);
  }

  // Nothing has been sent before, so the socket has room for a line.
  void refuse(DeckIntake& intake, const std::string& problem) {
    if (std::exchange(refused_, true)) return;
    give_up_bytes(intake);
    const auto line = "Deck refused: " + problem + "\n";
    ::send(socket_.native_handle(), line.data(), line.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  }

  void close(DeckIntake& intake) {
    give_up_bytes(intake);
    intake.connections.remove(this);
    error_code ignored;
    socket_.close(ignored);
  }

  std::string give_up_bytes(DeckIntake& intake) {
    intake.bytes -= bytes_.size();
    return std::exchange(bytes_, {});
  }

  tcp::socket socket_;
  std::weak_ptr<DeckIntake> intake_;
  std::array<char, 1 << 16> input_;
  std::string bytes_;
  bool refused_ = false;
};

class ListeningPort : public std::enable_shared_from_this<ListeningPort> {
 public:
  using Handler = std::function<void(tcp::socket)>;

  ListeningPort(asio::io_context& context, const tcp::endpoint& endpoint, Handler handler)
      : acceptor_(context, endpoint), retry_(context), handler_(std::move(handler)) {}

  [[nodiscard]] std::uint16_t number() const { return acceptor_.local_endpoint().port(); }

  void accept() {
    acceptor_.async_accept([self = shared_from_this()](error_code error, tcp::socket socket) {
      if (!self->acceptor_.is_open()) return;
      if (!error) self->handler_(std::move(socket));
      // An error such as running out of descriptors would repeat at once.
      self->retry_.expires_after(error ? accept_retry_time : std::chrono::milliseconds::zero());
      self->retry_.async_wait([self](error_code) { self->accept(); });
    });
  }

  void close() {
    acceptor_.close();
    handler_ = nullptr;
  }

 private:
  tcp::acceptor acceptor_;
  asio::steady_timer retry_;
  Handler handler_;
};

}  // namespace

// Only the server's thread touches `lobby` and `ports`.
struct NetworkServer::State {
  Lobby lobby;
  std::shared_ptr<asio::io_context> context = std::make_shared<asio::io_context>();
  std::map<std::uint16_t, std::shared_ptr<ListeningPort>> ports;
  std::thread thread{[this] {
    const auto keep_running = asio::make_work_guard(*context);
    context->run();
  }};

  void on_thread(std::function<void()> action) {
    const auto task = std::make_shared<std::packaged_task<void()>>(std::move(action));
    std::future<void> done = task->get_future();
    asio::post(*context, [task] { (*task)(); });
    done.get();
  }

  std::uint16_t listen(const std::string& address, std::uint16_t number, ListeningPort::Handler handler) {
    error_code error;
    const auto ip = asio::ip::make_address(address == "localhost" ? "127.0.0.1" : address, error);
    if (error) throw ListenError(fmt::format("cannot listen on {}: it is not an IP address", address));
    try {
      on_thread([&] {
        const auto port = std::make_shared<ListeningPort>(*context, tcp::endpoint(ip, number), std::move(handler));
        number = port->number();
        ports[number] = port;
        port->accept();
      });
    } catch (const boost::system::system_error& problem) {
      throw ListenError(fmt::format("cannot listen on {} port {}: {}", address, number, problem.code().message()));
    }
    return number;
  }
};

NetworkServer::NetworkServer() : state_(std::make_unique<State>()) {}

NetworkServer::~NetworkServer() {
  state_->context->stop();
  state_->thread.join();
}

void NetworkServer::set_gate(Gate gate) { state_->lobby.gate = std::move(gate); }

void NetworkServer::add_terminal(std::uint16_t device_address, Terminal& terminal, Eligibility eligibility) {
  remove_terminal(device_address);
  state_->on_thread([&] { state_->lobby.seats[device_address] = {&terminal, nullptr, std::move(eligibility)}; });
}

void NetworkServer::remove_terminal(std::uint16_t device_address) {
  state_->on_thread([&] {
    const auto seat = state_->lobby.seats.find(device_address);
    if (seat == state_->lobby.seats.end()) return;
    if (seat->second.occupant) seat->second.occupant->close();
    state_->lobby.seats.erase(seat);
  });
}

std::uint16_t NetworkServer::listen_for_terminals(const std::string& address, std::uint16_t port, const TlsFiles& tls) {
  return state_->listen(
      address, port,
      [state = state_.get(), context = std::weak_ptr(state_->context),
       secure = tls.certificate.empty() ? nullptr : load_tls(tls)](tcp::socket socket) {
        std::make_shared<TerminalConnection>(make_transport(std::move(socket), context, secure), state->lobby)->start();
      });
}

std::uint16_t NetworkServer::listen_for_decks(const std::string& address, std::uint16_t port, DeckHandler handler) {
  return state_->listen(address, port,
                        [intake = std::make_shared<DeckIntake>(DeckIntake{std::move(handler)})](tcp::socket socket) {
                          std::make_shared<DeckConnection>(std::move(socket), intake)->start(*intake);
                        });
}

void NetworkServer::stop_listening(std::uint16_t port) {
  state_->on_thread([&] {
    if (const auto entry = state_->ports.extract(port)) entry.mapped()->close();
  });
}

}  // namespace hw
