import axios from 'axios';

const baseURL = process.env.API_URL;
const api = axios.create({ baseURL });

export const viaInstance = async () => [(await api({ url: '/' })).data, (await api.request({ url: '/' })).data];

export const viaDefault = async () => [(await axios({ baseURL, url: '/' })).data];
