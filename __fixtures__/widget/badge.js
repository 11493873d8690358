/* global document */
exports.badge = (count) => {
  const element = document.createElement('span');
  element.className = 'badge';
  element.textContent = `${count} ${document.documentElement.lang === 'fr' ? 'non lus' : 'unread'}`;
  return element;
};
