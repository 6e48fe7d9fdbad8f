// The shapes of ../src/bin/shapes.rs, for a JavaScript library.

// `mount` runs a setup that makes one effect, and returns what stops it.
export function shapesOn({ signal, computed, effect, mount }) {
  let seen = 0;

  function observe(value) {
    return effect(() => {
      seen += value.value;
    });
  }

  function sweep(build) {
    const head = signal(0);
    build(head);
    return () => {
      for (let n = 1; n <= 100; n++) head.value = n;
    };
  }

  function click(head) {
    return observe(computed(() => head.value * 2));
  }

  function deep(head) {
    let tail = computed(() => head.value + 1);
    for (let i = 1; i < 50; i++) {
      const last = tail;
      tail = computed(() => last.value + 1);
    }
    observe(tail);
  }

  function broad(head) {
    for (let i = 0; i < 50; i++) {
      const first = computed(() => head.value + i);
      observe(computed(() => first.value + 1));
    }
  }

  function diamond(head) {
    const sides = Array.from({ length: 5 }, () => computed(() => head.value + 1));
    observe(computed(() => sides.reduce((sum, side) => sum + side.value, 0)));
  }

  function mountAndUnmount() {
    const counters = [];
    for (let n = 1; n <= 100; n++) counters.push(mount(() => click(signal(n))));
    for (const unmount of counters) unmount();
  }

  return (name) => {
    const round = name === "mount" ? mountAndUnmount : sweep({ click, deep, broad, diamond }[name]);
    return () => {
      seen = 0;
      round();
      return seen;
    };
  };
}
