package ranks

const Window = window
