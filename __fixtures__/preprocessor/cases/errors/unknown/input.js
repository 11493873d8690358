// #include other.js
