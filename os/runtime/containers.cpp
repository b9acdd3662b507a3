// The compiled parts of std::map, std::set and std::list.
//
// The tree is a treap whose priorities are hashes of the nodes' addresses. The headers look at a node's colour only to
// tell the header node, which is the only red one.
#include <cstdint>
#include <list>
#include <map>

namespace std {
namespace {

using Node = _Rb_tree_node_base;

std::uint32_t priority(const Node* node) {
  const auto mixed = static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(node)) * 0x9E3779B1U;
  return (mixed ^ mixed >> 15) * 0x85EBCA6BU;
}

Node*& link_to(Node* node) {
  Node* parent = node->_M_parent;
  if (parent->_M_color == _S_red) return parent->_M_parent;
  return parent->_M_left == node ? parent->_M_left : parent->_M_right;
}

void rotate_up(Node* node) {
  Node* parent = node->_M_parent;
  const bool left = parent->_M_left == node;
  Node*& inner = left ? node->_M_right : node->_M_left;
  link_to(parent) = node;
  node->_M_parent = parent->_M_parent;
  (left ? parent->_M_left : parent->_M_right) = inner;
  if (inner) inner->_M_parent = parent;
  inner = parent;
  parent->_M_parent = node;
}

Node* step(Node* node, Node* Node::*ahead, Node* Node::*behind) {
  if (node->*ahead) {
    for (node = node->*ahead; node->*behind;) node = node->*behind;
    return node;
  }
  while (node->_M_parent->_M_color != _S_red && node->_M_parent->*ahead == node) node = node->_M_parent;
  return node->_M_parent;
}

}  // namespace

Node* _Rb_tree_increment(Node* node) noexcept { return step(node, &Node::_M_right, &Node::_M_left); }
Node* _Rb_tree_decrement(Node* node) noexcept {
  return node->_M_color == _S_red ? node->_M_right : step(node, &Node::_M_left, &Node::_M_right);
}
const Node* _Rb_tree_increment(const Node* node) noexcept { return _Rb_tree_increment(const_cast<Node*>(node)); }
const Node* _Rb_tree_decrement(const Node* node) noexcept { return _Rb_tree_decrement(const_cast<Node*>(node)); }

void _Rb_tree_insert_and_rebalance(const bool left, Node* node, Node* parent, Node& header) noexcept {
  *node = {_S_black, parent, nullptr, nullptr};
  if (parent == &header) {
    header._M_parent = header._M_left = header._M_right = node;
    return;
  }
  const auto side = left ? &Node::_M_left : &Node::_M_right;
  parent->*side = node;
  if (header.*side == parent) header.*side = node;
  while (node->_M_parent != &header && priority(node) > priority(node->_M_parent)) rotate_up(node);
}

Node* _Rb_tree_rebalance_for_erase(Node* const node, Node& header) noexcept {
  if (header._M_left == node) header._M_left = _Rb_tree_increment(node);
  if (header._M_right == node) header._M_right = _Rb_tree_decrement(node);
  while (node->_M_left && node->_M_right)
    rotate_up(priority(node->_M_left) > priority(node->_M_right) ? node->_M_left : node->_M_right);
  Node* child = node->_M_left ? node->_M_left : node->_M_right;
  link_to(node) = child;
  if (child) child->_M_parent = node->_M_parent;
  return node;
}

namespace __detail {

void _List_node_base::_M_hook(_List_node_base* const position) noexcept {
  _M_next = position;
  _M_prev = position->_M_prev;
  _M_prev->_M_next = position->_M_prev = this;
}

void _List_node_base::_M_unhook() noexcept {
  _M_prev->_M_next = _M_next;
  _M_next->_M_prev = _M_prev;
}

void _List_node_base::_M_transfer(_List_node_base* first, _List_node_base* const last) noexcept {
  while (first != last && this != last) {
    _List_node_base* moved = first;
    first = first->_M_next;
    moved->_M_unhook();
    moved->_M_hook(this);
  }
}

}  // namespace __detail
}  // namespace std
