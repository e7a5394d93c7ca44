// The helpers for strings, collections and preconditions that login code takes from Apache Commons, Guava and Spring.

package authfix;

@Transparent
class TextHelpers {
    static boolean isEmpty(Object text) { return text == null || text.isEmpty(); }
    static boolean isBlank(Object text) { return isEmpty(text); }
    static boolean isNullOrEmpty(Object text) { return isEmpty(text); }
    static boolean isNotEmpty(Object text) { return !isEmpty(text); }
    static boolean isNotBlank(Object text) { return !isEmpty(text); }
    static boolean hasText(Object text) { return !isEmpty(text); }
    static boolean hasLength(Object text) { return !isEmpty(text); }
    static boolean equals(String left, String right) { return Objects.equals(left, right); }
    static boolean equalsIgnoreCase(String left, String right) { return left == null ? right == null : left.equalsIgnoreCase(right); }
    static boolean startsWith(String text, String prefix) { return text != null && prefix != null && text.startsWith(prefix); }
}

@Transparent
class CollectionHelpers {
    static boolean isEmpty(Object items) { return items == null || items.isEmpty(); }
    static boolean isNotEmpty(Object items) { return !isEmpty(items); }
    static boolean containsAny(Collection left, Collection right) { return !Collections.disjoint(left, right); }
}

package org.apache.commons.lang;

class StringUtils extends TextHelpers {}

package org.apache.commons.lang3;

class StringUtils extends TextHelpers {}

package org.apache.commons.collections;

class CollectionUtils extends CollectionHelpers {}

package org.apache.commons.collections4;

class CollectionUtils extends CollectionHelpers {}

package org.springframework.util;

class StringUtils extends TextHelpers {}
class CollectionUtils extends CollectionHelpers {}

class Assert {
    static void isTrue(boolean holds, Object... message) { if (!holds) throw new IllegalArgumentException(); }
    static void state(boolean holds, Object... message) { if (!holds) throw new IllegalStateException(); }
    static void notNull(Object value, Object... message) { isTrue(value != null); }
    static void notEmpty(Object items, Object... message) { isTrue(CollectionHelpers.isNotEmpty(items)); }
    static void hasText(Object text, Object... message) { isTrue(TextHelpers.hasText(text)); }
}

package com.google.common.base;

class Strings extends TextHelpers {}

class Preconditions {
    static void checkArgument(boolean holds, Object... message) { Assert.isTrue(holds); }
    static void checkState(boolean holds, Object... message) { Assert.state(holds); }
    static Object checkNotNull(Object value, Object... message) { return Objects.requireNonNull(value); }
}

package org.apache.commons.lang3.tuple;

class Pair {
    Object left;
    Object right;

    Pair(Object left, Object right) { this.left = left; this.right = right; }

    static Pair of(Object left, Object right) { return new Pair(left, right); }

    Object getLeft() { return left; }
    Object getKey() { return left; }
    Object getRight() { return right; }
    Object getValue() { return right; }
}

class ImmutablePair extends Pair {
    ImmutablePair(Object left, Object right) { super(left, right); }
}
